"""The package as it is installed, away from the checkout."""

import json
import os
import re
import shutil
import subprocess
import sys
import tomllib
import zipfile

import jsonschema
import pytest
import yaml

from tests.workflow.project import BIN, CHECKOUT, Project


def test_the_conda_file_asks_for_what_the_package_does():
    package = tomllib.loads((CHECKOUT / "pyproject.toml").read_text())["project"]
    needed = [
        line.split(";")[0] for line in package["dependencies"] + package["optional-dependencies"]["fast"]
    ]
    conda = yaml.safe_load((CHECKOUT / "workflow/envs/kmerlight.yaml").read_text())["dependencies"]
    as_for_pip = {re.sub(r"^python-|-minimal|-base| ", "", line) for line in conda}
    assert as_for_pip == {*needed, "pip", "python>=3.11,<3.14"}
    [oldest] = re.findall(r'min_version\("(.*)"\)', (CHECKOUT / "workflow/Snakefile").read_text())
    assert f"snakemake>={oldest}" in needed


def test_the_shipped_sheet_fits_its_schema():
    schema = yaml.safe_load((CHECKOUT / "workflow/schemas/samples.schema.yaml").read_text())
    titles, *rows = [line.split("\t") for line in (CHECKOUT / "config/samples.tsv").read_text().splitlines()]
    assert titles == list(schema["properties"])
    for row in rows:
        jsonschema.validate(dict(zip(titles, row, strict=True)), schema)


@pytest.fixture(scope="module")
def clone(tmp_path_factory):
    return Project(tmp_path_factory.mktemp("clone")).clone()


@pytest.fixture(scope="module")
def wheel(clone):
    clone.run(sys.executable, "-m", "pip", "wheel", "--no-deps", "--wheel-dir", "dist", ".")
    [path] = clone.folder.glob("dist/*.whl")
    return path


def find_python(version):
    """A working Python of that version, from the PATH or from pyenv."""
    pyenv = os.environ.get("PYENV_ROOT", os.path.expanduser("~/.pyenv"))
    listed = os.listdir(f"{pyenv}/versions") if os.path.isdir(f"{pyenv}/versions") else []
    candidates = [f"{pyenv}/versions/{name}/bin/python" for name in listed if name.startswith(f"{version}.")]
    for python in filter(None, [*candidates, shutil.which(f"python{version}")]):
        if subprocess.run([python, "-c", "import ensurepip"], capture_output=True).returncode == 0:
            return python
    pytest.skip(f"needs Python {version}")


@pytest.mark.slow
def test_the_wheel_holds_the_workflow_the_templates_and_the_reference(clone, wheel):
    homes = {
        "kmerlight": "kmerlight",
        "workflow": "kmerlight/workflow",
        "reference/kmerlight_reference": "kmerlight_reference",
    }
    expected = {
        home + name.removeprefix(folder)
        for folder, home in homes.items()
        for name in clone.run("git", "ls-files", folder).said.splitlines()
    }
    assert {name for name in zipfile.ZipFile(wheel).namelist() if ".dist-info/" not in name} == expected


@pytest.mark.slow
@pytest.mark.parametrize(
    ("version", "source", "extra"),
    [("3.11", "wheel", ""), ("3.12", "git", "[fast]"), ("3.13", "wheel", "[fast]"), ("3.13", "git", "")],
)
def test_the_workflow_runs_from_a_fresh_install(project, clone, wheel, version, source, extra):
    project.run(find_python(version), "-m", "venv", "venv")
    # Older pips refuse a git URL that names no host.
    address = wheel.as_uri() if source == "wheel" else f"git+file://localhost{clone.folder}"
    project.run("venv/bin/pip", "install", "--no-compile", f"kmerlight{extra} @ {address}")
    project.write_reads("a.fq", seed=1, coverage=40)
    project.write_sheet([("a", "a.fq")])
    command = 'snakemake -s "$(kmerlight snakefile)" --cores 2 --config samples=my.tsv'
    project.run("bash", "-c", f"source venv/bin/activate && {command}")

    [row] = project.summary()
    assert (row["status"], int(row["genome_size"])) == ("ok", pytest.approx(20_000, rel=0.03))
    audit = json.loads((project / "results/samples/a/audit.json").read_text())
    assert audit["engine"] == ("numba" if extra else "numpy")


@pytest.mark.slow
def test_a_snakemake_that_cannot_import_kmerlight_borrows_the_planning_code(project):
    project.write_reads("a.fq", seed=1, coverage=1)
    project.write_sheet([("a", "a.fq")])
    # Without the site module, the editable install is not found.
    libraries = os.pathsep.join(entry for entry in sys.path if entry.endswith("site-packages"))
    project.environment["PYTHONPATH"] = libraries
    assert project.run(sys.executable, "-S", "-c", "import kmerlight.version", check=False).status == 1
    options = ["-s", CHECKOUT / "workflow/Snakefile", "--dry-run", "--config", "samples=my.tsv"]
    assert project.run(sys.executable, "-S", BIN / "snakemake", *options).jobs["sketch"] == 1

"""The package as it is installed, away from the checkout."""

import json
import os
import re
import shutil
import site
import subprocess
import sys
import tomllib
import zipfile

import jsonschema
import pytest
import yaml

from tests.workflow.project import BIN, CHECKOUT, LIGHT, Project

PACKAGE = tomllib.loads((CHECKOUT / "pyproject.toml").read_text())["project"]
DEPENDENCIES = PACKAGE["dependencies"] + PACKAGE["optional-dependencies"]["fast"]
LIBRARY = """
import kmerlight

choice = kmerlight.choose_k(["r1.fq", "r2.fq"], engine="numpy", counters=65536, ploidy=1)
choice.write("out")
histogram = kmerlight.read_histogram("out/k21.hist")
profile = kmerlight.profile_genome(histogram, ploidy=1)
axes = kmerlight.plot_spectrum(histogram, profile)
print(kmerlight.__file__, choice.status, choice.best_k, profile.genome_size, type(axes).__name__)
"""
COMPRESS = """
from pathlib import Path
from backports import zstd

Path("r2.fq").write_bytes(zstd.compress(Path("r2.fq").read_bytes()))
"""


def test_the_conda_file_asks_for_what_the_package_does():
    needed = [line.split(";")[0] for line in DEPENDENCIES]
    conda = yaml.safe_load((CHECKOUT / "workflow/envs/kmerlight.yaml").read_text())["dependencies"]
    as_for_pip = {re.sub(r"^python-|-minimal|-base| ", "", line) for line in conda}
    assert as_for_pip == {*needed, "pip", "python>=3.11,<3.15"}
    [oldest] = re.findall(r'min_version\("(.*)"\)', (CHECKOUT / "workflow/Snakefile").read_text())
    assert f"snakemake>={oldest}" in needed


def test_the_shipped_sheet_fits_its_schema():
    schema = yaml.safe_load((CHECKOUT / "workflow/schemas/samples.schema.yaml").read_text())
    titles, *rows = [line.split("\t") for line in (CHECKOUT / "config/samples.tsv").read_text().splitlines()]
    unused = "assembly", "min_coverage", "max_contamination", "expected_genome"
    assert sorted([*titles, *unused]) == sorted(schema["properties"])
    for row in rows:
        jsonschema.validate(dict(zip(titles, row, strict=True)), schema)


@pytest.fixture(scope="module")
def clone(tmp_path_factory):
    return Project(tmp_path_factory.mktemp("clone")).clone()


@pytest.fixture(scope="module")
def wheel(clone):
    clone.run(sys.executable, "-m", "pip", "wheel", "--no-deps", "--no-build-isolation", "-w", "dist", ".")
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
    [
        ("3.11", "wheel", ""),
        ("3.12", "git", "[fast]"),
        ("3.13", "wheel", "[fast]"),
        ("3.13", "git", ""),
        ("3.14", "wheel", "[fast]"),
    ],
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
    project.run("bash", "-c", f"source venv/bin/activate && {command} --report all.zip")


@pytest.mark.slow
def test_the_library_and_the_workflow_run_from_the_wheel(project, wheel):
    project.run(sys.executable, "-m", "venv", "--without-pip", "venv")
    [libraries] = project.folder.glob("venv/lib/*/site-packages")
    project.run(sys.executable, "-m", "pip", "--python", "venv", "install", "--no-deps", "--no-index", wheel)
    # The dependencies are ours. A path file does not bring the editable install along.
    (libraries / "dependencies.pth").write_text("\n".join(site.getsitepackages()))
    project.write_reads("r1.fq", seed=1)
    project.write_reads("r2.fq", seed=2)

    home, status, best_k, size, axes = project.run("venv/bin/python", "-c", LIBRARY).said.split()[-5:]
    assert home.startswith(str(libraries))
    assert (status, axes, int(size)) == ("ok", "Axes", pytest.approx(20_000, rel=0.03))
    assert (project / "out/best_k.txt").read_text() == f"{best_k}\n"

    project.write_sheet([("a", "r1.fq"), ("a", "r2.fq")])
    snakefile = project.run("venv/bin/kmerlight", "snakefile").said.strip()
    assert snakefile.startswith(str(libraries))
    options = ["-s", snakefile, "--cores=2", "--config", "samples=my.tsv", *LIGHT]
    project.run("venv/bin/python", "-m", "snakemake", *options)
    project.assert_agrees_with_choose_k("r1.fq", "r2.fq")
    assert (project / "results/samples/a/best_k.txt").read_text() == f"{best_k}\n"


def test_snakemake_s_report_needs_nothing_that_we_leave_out():
    """Snakemake imports pygments for `--report` without asking for it."""
    assert any(line.startswith("pygments") for line in DEPENDENCIES)


@pytest.mark.slow
def test_the_lowest_declared_version_of_every_dependency_works(project, clone, wheel):
    lowest = [re.sub(r">=([\d.]+)(,<[\d.]+)?", r"==\1", line) for line in DEPENDENCIES]
    assert all("==" in line for line in lowest)
    project.run(find_python("3.11"), "-m", "venv", "venv")
    project.run("venv/bin/pip", "install", "--no-compile", wheel, *lowest, "pytest", "hypothesis")
    numerical = [f"tests/{folder}" for folder in ("genome", "kchoice", "compare", "sketch", "histogram")]
    clone.run(project / "venv/bin/python", "-m", "pytest", "-x", *numerical)
    project.run("venv/bin/python", CHECKOUT / "workflow/examples/demo/simulate.py", "resources/demo")
    options = ["-s", project.run("venv/bin/kmerlight", "snakefile").said.strip(), "--cores=2"]
    options += ["--config", f"samples={CHECKOUT / 'config/samples.tsv'}"]
    project.run("venv/bin/snakemake", *options)
    project.run("venv/bin/snakemake", *options, "--report", "all.zip")
    *samples, blank = project.summary()
    sizes = [(row["status"], int(row["genome_size"])) for row in samples]
    assert sizes == [("ok", pytest.approx(size, rel=0.02)) for size in (400_000, 250_000, 150_000, 200_000)]
    assert [row["qc"] for row in (*samples, blank)] == ["pass", "pass", "pass", "fail", "pass"]

    # The demo has gzip, BAM and CRAM through numba. This leaves zstd, the numpy engine and the library.
    project.write_reads("r1.fq", seed=1)
    project.write_reads("r2.fq", seed=2)
    project.run("venv/bin/python", "-c", COMPRESS + LIBRARY)
    assert (project / "out/k21.hist").read_text() == project.histogram(21, "r1.fq", "r2.fq")


class TestASnakemakeThatCannotImportKmerlight:
    @pytest.fixture
    def plan(self, project):
        """A dry run by such a Snakemake, which sees the command only if the PATH has it."""
        project.write_reads("a.fq", seed=1, coverage=1)
        project.run(sys.executable, "-m", "venv", "--without-pip", "venv")
        [libraries] = project.folder.glob("venv/lib/*/site-packages")
        (libraries / "dependencies.pth").write_text("\n".join(site.getsitepackages()))
        assert project.run("venv/bin/python", "-c", "import kmerlight.version", check=False).status == 1

        def plan(snakefile, path):
            module = f"module km:\n  snakefile: {snakefile!r}\n  config: {{'samples': {{'a': 'a.fq'}}}}\n"
            (project / "Snakefile").write_text(f"{module}use rule * from km\n")
            project.environment["PATH"] = os.pathsep.join([*path, os.defpath])
            return project.run("venv/bin/python", "-m", "snakemake", "--dry-run", check=False)

        return plan

    @pytest.fixture(params=["url", pytest.param("path", marks=pytest.mark.slow)])
    def snakefile(self, request, clone):
        path = f"{clone.folder}/workflow/Snakefile"
        return f"git+file://{path}@HEAD" if request.param == "url" else path

    def test_borrows_the_package(self, plan, snakefile):
        assert plan(snakefile, [str(BIN)]).jobs["sketch"] == 1

    def test_lints_a_checkout_as_the_workflow_catalog_does(self, plan, project, clone):
        clone.environment["PATH"] = os.defpath
        assert "good condition" in clone.run(project / "venv/bin/python", "-m", "snakemake", "--lint").said

    def test_says_how_to_install_it(self, plan, snakefile):
        outcome = plan(snakefile, [])
        assert outcome.status == 1
        assert "Install the version that these rules come from with pip" in outcome.said


def test_the_catalog_claims_no_software_deployment():
    catalog = yaml.safe_load((CHECKOUT / ".snakemake-workflow-catalog.yml").read_text())
    assert not any(catalog["usage"].get("software-stack-deployment", {}).values())

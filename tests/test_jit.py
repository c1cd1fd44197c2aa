"""A cached kernel is used until any of its parts changes, and no longer."""

import ast
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from kmerlight import Sketch

numba = pytest.importorskip("numba")
jit = pytest.importorskip("kmerlight.jit")

PACKAGE = Path(jit.__file__).parent
MODULES = {
    "far/constants.py": "STEP = 1\n",
    "far/unrelated.py": "",
    "near/part.py": "from kmerlight.far.constants import STEP\nfrom kmerlight.jit import stage\n"
    "add = stage(lambda x: x + STEP)\n",
    "near/main.py": "from kmerlight.jit import kernel\nfrom kmerlight.near import (\n    part,\n)\n"
    "@kernel\ndef run(x):\n    return part.add(x)\n",
}
PROGRAM = """from kmerlight import jit
from kmerlight.near.main import run
with jit.announcing(lambda: print("compiling")):
    print(run(0))"""


@pytest.fixture
def package(tmp_path):
    for name, text in {**MODULES, "__init__.py": ""}.items():
        (tmp_path / "kmerlight" / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / "kmerlight" / name).write_text(text)
    shutil.copy(jit.__file__, tmp_path / "kmerlight")
    return tmp_path / "kmerlight"


def run(package, first="", **variables):
    environment = {name: value for name, value in os.environ.items() if not name.startswith("NUMBA")}
    command = [sys.executable, "-Bc", f"{first}\n{PROGRAM}"]
    return subprocess.check_output(command, cwd=package.parent, env=environment | variables).split()


def test_a_changed_part_in_another_folder_is_compiled_again_and_an_unrelated_one_is_not(package):
    assert run(package) == [b"compiling", b"1"]
    (package / "far/unrelated.py").write_text("STEP = 3\n")
    assert run(package) == [b"1"]
    (package / "far/constants.py").write_text("STEP = 2\n")
    assert run(package) == [b"compiling", b"2"]


def test_each_cpu_and_each_numba_has_an_index_of_its_own(package):
    run(package)
    run(package, NUMBA_CPU_NAME="generic")
    run(package, "import numba; numba.__version__ += '.1'")
    assert len(list(package.rglob("*.nbi"))) == 3


@pytest.mark.parametrize("files", ["*.nbi", "*.nbc"])
def test_an_empty_cache_file_is_a_miss_and_is_mended(package, files):
    run(package)
    (path,) = package.rglob(files)
    path.write_bytes(b"")
    assert [run(package), run(package)] == [[b"compiling", b"1"], [b"1"]]


def test_a_full_quota_costs_only_the_cache(package):
    limit = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (0, 0))"
    assert run(package, limit) == [b"compiling", b"1"]
    assert not list(package.rglob("*.nbc"))


@pytest.mark.parametrize("known", [True, False])
def test_only_a_numba_that_we_know_loads_kernels_without_its_compiler(known):
    program = f"""import sys, kmerlight.jit
if not {known}:
    kmerlight.jit._KNOWN_NUMBAS = (0, 0), (0, 0)
sketch = kmerlight.Sketch(5, counters=64, engine="numba")
sketch.add_reads("ACGGTCA")
print(sketch.histogram().total_kmers, "numba.np.arraymath" in sys.modules)"""
    if known and numba.version_info.short > jit._KNOWN_NUMBAS[1]:
        pytest.skip("this numba is newer than those that were tried")
    Sketch(5, counters=64, engine="numba").add_reads("ACGGTCA")  # so that the kernels are cached
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == f"3 {not known}\n"


def test_kernels_import_nothing_of_ours_that_their_checksum_leaves_out():
    kernels = [path for path in PACKAGE.rglob("*.py") if "\n@kernel\n" in path.read_text()]
    assert len(kernels) >= 3
    for kernel in kernels:
        covered = jit.sources_of(".".join(kernel.relative_to(PACKAGE.parent).with_suffix("").parts))
        for node in (node for path in covered for node in ast.walk(ast.parse(path.read_text()))):
            if isinstance(node, ast.Import | ast.ImportFrom):
                assert not getattr(node, "level", 0), kernel
                parent = getattr(node, "module", "")
                for name in (parent, *(f"{parent}.{alias.name}".strip(".") for alias in node.names)):
                    path = PACKAGE.parent / f"{name.replace('.', '/')}.py"
                    assert path in covered or not path.exists(), (kernel, name)


def test_parts_compile_without_numbas_private_options(monkeypatch):
    assert "_nrt" in jit._part_options()
    monkeypatch.delitem(sys.modules, "numba.core.cpu")
    assert jit._part_options() == {"error_model": "numpy"}

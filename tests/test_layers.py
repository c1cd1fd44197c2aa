"""The shape of the package: each layer imports only from those before it."""

import ast
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
FOUNDATION = {"errors", "jit", "json_files", "machine", "text", "version", "workflow_path"}
LAYERS = (
    *("findings", "reads", "outputs", "histogram", "sketch", "sites", "library", "evidence"),
    *("genome", "kchoice", "qc", "compare", "report", "pipeline", "plan", "cli"),
)
ENTRANCES = {"__init__", "__main__"}


def parsed(folder):
    trees = {path: ast.parse(path.read_bytes()) for path in sorted((ROOT / folder).rglob("*.py"))}
    assert trees
    return trees


def imported_parts(tree):
    """The parts of kmerlight that a module imports anywhere, inside functions too."""
    for node in ast.walk(tree):
        if isinstance(node, ast.ImportFrom):
            assert not node.level, "imports are absolute"
            names = [f"{node.module}.{alias.name}" for alias in node.names]
        else:
            names = [alias.name for alias in node.names] if isinstance(node, ast.Import) else []
        yield from (f"{name}.__init__".split(".")[1] for name in names if name.split(".")[0] == "kmerlight")


def rank(part):
    """A part that is not listed, or a name taken from the package's top, ranks last."""
    return -1 if part in FOUNDATION else LAYERS.index(part) if part in LAYERS else len(LAYERS)


def test_each_layer_imports_only_from_those_before_it():
    backward = []
    for path, tree in parsed("kmerlight").items():
        own = path.relative_to(ROOT / "kmerlight").parts[0].removesuffix(".py")
        assert own in {*FOUNDATION, *LAYERS, *ENTRANCES}, f"{own} needs a place in the order"
        backward += [f"{path} imports {part}" for part in imported_parts(tree) if rank(part) > rank(own)]
    assert backward == []


@pytest.mark.parametrize("folder", ["benchmarks", "workflow"])
def test_nothing_else_imports_the_command_line(folder):
    assert [path for path, tree in parsed(folder).items() if "cli" in imported_parts(tree)] == []


def test_the_reference_imports_nothing_of_what_it_checks():
    assert [path for path, tree in parsed("reference").items() if any(imported_parts(tree))] == []


def test_only_the_command_line_knows_argparse():
    users = {
        path.relative_to(ROOT).parts[1] for path in parsed("kmerlight") if "argparse" in path.read_text()
    }
    assert users == {"cli"}


def test_no_two_modules_import_each_other():
    imports = {
        ".".join(path.relative_to(ROOT).with_suffix("").parts): {
            node.module for node in ast.walk(tree) if isinstance(node, ast.ImportFrom)
        }
        for path, tree in parsed("kmerlight").items()
    }
    assert [(a, b) for a in imports for b in imports[a] if a in imports.get(b, ())] == []


def test_no_name_stands_for_two_classes():
    homes = {}
    for path, tree in parsed("kmerlight").items():
        for node in ast.walk(tree):
            if isinstance(node, ast.ClassDef):
                homes.setdefault(node.name.lstrip("_"), []).append(path)
    assert {name: paths for name, paths in homes.items() if len(paths) > 1} == {}

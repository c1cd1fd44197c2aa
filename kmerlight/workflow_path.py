"""Where the workflow is."""

from pathlib import Path


def snakefile() -> Path:
    """Return the workflow's Snakefile, for `snakemake -s` or a `module` statement."""
    package = Path(__file__).resolve().parent
    # A wheel holds the workflow inside the package; a checkout has it beside.
    installed = package / "workflow" / "Snakefile"
    return installed if installed.is_file() else package.parent / "workflow" / "Snakefile"

"""Templates to self-contained pages."""

import functools
import re
from pathlib import Path

import jinja2
from markupsafe import Markup

from kmerlight.findings.verdict import Verdict
from kmerlight.report import standing, wording
from kmerlight.version import __version__

TEMPLATES = Path(__file__).with_name("templates")
# What neither HTML nor UTF-8 may hold: control characters, and the stand-ins for a file name's stray bytes.
UNPRINTABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ud800-\udfff]")
FILTERS = (
    standing.fewest_measurable,
    standing.field_status,
    standing.notable_fields,
    wording.base_range,
    wording.bases,
    wording.rough_bases,
    wording.accuracy,
    wording.counted,
    wording.figure_names,
    wording.fold,
    wording.identity,
    wording.k_values,
    wording.listed,
    wording.percent,
    wording.phred,
    wording.rate,
    wording.share,
    wording.significant,
    wording.whole,
)


def render(template: str, **context: object) -> str:
    """Return one page, with its styles and script inside it."""
    return UNPRINTABLE.sub("\N{REPLACEMENT CHARACTER}", environment().get_template(template).render(context))


@functools.cache
def environment() -> jinja2.Environment:
    made = jinja2.Environment(
        loader=jinja2.FileSystemLoader(TEMPLATES),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    made.filters.update({function.__name__: function for function in FILTERS}, verdict=Verdict)
    made.globals.update(
        version=__version__, inline=_inline, STATUS_LABELS=wording.STATUS_LABELS, PLOIDIES=wording.PLOIDIES
    )
    return made


def library_versions() -> dict[str, str]:
    """Return the versions of the libraries that the fits rest on, found without importing them."""
    from importlib.metadata import version

    return {name: version(name) for name in ("NumPy", "SciPy")}


def _inline(name: str) -> Markup:
    return Markup((TEMPLATES / name).read_text(encoding="utf-8"))

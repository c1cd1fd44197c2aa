"""Templates to self-contained pages."""

from pathlib import Path

import jinja2

from kmerlight.version import __version__

TEMPLATES = Path(__file__).with_name("templates")


def render(template: str, **context: object) -> str:
    """One page, with its styles and scripts inside it."""
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(TEMPLATES),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    return environment.get_template(template).render(version=__version__, **context)

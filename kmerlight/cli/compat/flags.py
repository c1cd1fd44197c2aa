"""What the front ends share: their version, and the flags that they cannot honour."""

import argparse
from typing import Any, NoReturn

from kmerlight.version import __version__


class Refusal(argparse.Action):
    """A flag of the other tool that would have no effect here. `const` says why."""

    def __call__(self, parser: argparse.ArgumentParser, *given: Any, **_: Any) -> NoReturn:
        parser.error(f"Kmerlight cannot honour {given[-1]}: {self.const}. Leave it out.")


def refuse(parser: argparse.ArgumentParser, *flags: str, because: str) -> None:
    parser.add_argument(*flags, action=Refusal, nargs="?", const=because, help=argparse.SUPPRESS)


def add_version(parser: argparse.ArgumentParser, *flags: str) -> None:
    """Add a flag that prints Kmerlight's own version, since pipelines record what really ran."""
    parser.add_argument(*flags, "--version", action="version", version=f"Kmerlight {__version__}")

"""What Kmerlight raises and warns with."""

import warnings


class KmerlightError(Exception):
    """Bad input. The message names the file, the place and the cure."""


class UsageError(KmerlightError, ValueError):
    """A setting that is out of range, or at odds with another."""


class KmerlightWarning(UserWarning):
    """Something the user should know, which does not stop the run."""


def warn(message: str) -> None:
    warnings.warn(message, KmerlightWarning, stacklevel=2)

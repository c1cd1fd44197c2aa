"""What all tests share: seeded property tests, and the command line as a function."""

from dataclasses import dataclass

import pytest
from hypothesis import HealthCheck, settings

from kmerlight.cli.main import main

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@dataclass
class Outcome:
    status: int
    out: str
    err: str


@pytest.fixture
def cli(capsys):
    """Run `kmerlight ARGUMENTS...` in this process."""

    def run(*arguments):
        try:
            status = main([str(argument) for argument in arguments])
        except SystemExit as exit_:
            status = exit_.code
        return Outcome(status, *capsys.readouterr())

    return run


def pytest_make_parametrize_id(val, argname):
    """Bytes make unreadable test names, and gzip's hold the time, which parallel workers then disagree on."""
    return argname if isinstance(val, bytes) else None


@pytest.fixture(scope="session")
def browser(tmp_path_factory):
    from tests.report import chromium

    if not (chromium.BROWSER and chromium.DRIVER):
        pytest.skip("needs chromium and chromedriver on PATH (Debian: chromium, chromium-driver)")
    with chromium.start(tmp_path_factory.mktemp("chromium")) as browser:
        yield browser

from pathlib import Path

import pytest
from click.testing import CliRunner
from hypothesis import settings

from interp.experiments.cli import main
from interp.experiments.running import progress

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=40)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def no_progress(monkeypatch):
    """Keeps a slow machine from adding lines of progress to what a test captures."""
    monkeypatch.setattr(progress, "QUIET_SECONDS", 3600)


@pytest.fixture
def root():
    return Path(__file__).parent.parent


@pytest.fixture
def cli(tmp_path, monkeypatch):
    """Runs `interp` in an empty folder, and insists on the exit status."""
    monkeypatch.chdir(tmp_path)

    def run(*words, status=0, stdin=None):
        result = CliRunner().invoke(main, list(map(str, words)), stdin, catch_exceptions=False)
        assert result.exit_code == status, result.output
        return result

    return run


@pytest.fixture
def refusal(cli):
    """The one line with which `interp` refuses a command."""

    def run(*words, stdin=None):
        result = cli(*words, status=2, stdin=stdin)
        assert result.stdout == ""
        assert result.stderr.count("\n") == 1
        return result.stderr

    return run

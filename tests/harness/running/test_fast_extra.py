"""The harness gives the same bytes with the extra `fast` and without it, and says which it has."""

import subprocess
import sys

import pytest

from interp._algorithms import mpfr_switch
from interp.experiments.exact import by_mpmath
from interp.experiments.paper import references
from interp.experiments.problems.cases import Case
from interp.experiments.running import fast_extra

pytest.importorskip("gmpy2")

SWEEP = "sweep --nodes A1 --rhs F3 -n 5,6 --method bph --precision 70"
COMMANDS = f"""
import mpmath
from interp.experiments.cli import main
from interp.experiments.running.fingerprints import fingerprint

third = mpmath.mpf(1) / 3
print(fingerprint(lambda x: x * third + mpmath.mpc(1, 2)))
for words in [
    "case A1 F3 -n 20 --precision 113 --metric backward,condition --format json",
    "case A3 F1 -n 12 --precision 11 --transposed",
    "case A4 F3 -n 60 --metric condition --format json",
    "{SWEEP} --trials 2 --out a.csv",
    "sweep --nodes A3 --rhs F3 -n 8 --precision 70 --export problems.csv",
    "--version",
]:
    try:
        main(words.split())
    except SystemExit as exit:
        assert not exit.code, words
"""


def outputs(folder, preamble):
    """What the commands print, and the files that they write, apart from the runs' records."""
    folder.mkdir()
    command = [sys.executable, "-P", "-c", preamble + COMMANDS]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    paths = [path for path in folder.rglob("*.*") if "provenance" not in path.name]
    return done.stdout, {path.relative_to(folder): path.read_bytes() for path in paths}


@pytest.mark.slow
def test_every_byte_is_the_same_where_gmpy2_cannot_be_imported(tmp_path):
    text, files = outputs(tmp_path / "with", "")
    text_without, files_without = outputs(
        tmp_path / "no", "import sys; sys.modules['gmpy2'] = None"
    )
    assert "with MPFR" in text
    assert text.replace("with MPFR", "without MPFR") == text_without
    assert len(files) > 1
    assert files == files_without


def test_the_stored_references_are_made_and_verified_without_mpfr(monkeypatch):
    choices = []

    def recording(case):
        choices.append(mpfr_switch.uses_mpfr())
        return by_mpmath.compute_reference(case)

    monkeypatch.setattr(references, "compute_reference", recording)
    monkeypatch.setattr(references, "paper_cases", lambda: [Case("A1", "F1", 5)])
    assert references.verify(references.file_text()) == []
    assert choices == [False, False]
    assert mpfr_switch.uses_mpfr()


def test_a_slow_command_mentions_the_extra_once_if_it_is_missing(cli, monkeypatch):
    monkeypatch.setattr(fast_extra, "_NOTICEABLE", 0)
    assert "[fast]" not in cli(*SWEEP.split()).stderr
    monkeypatch.setattr(mpfr_switch, "has_mpfr", lambda: False)
    assert cli(*SWEEP.split()).stderr.count("[fast]") == 1
    monkeypatch.setattr(fast_extra, "_NOTICEABLE", float("inf"))
    assert "[fast]" not in cli(*SWEEP.split()).stderr


@pytest.mark.slow
def test_the_time_of_workers_counts(cli, monkeypatch):
    monkeypatch.setattr(fast_extra, "_NOTICEABLE", 0)
    monkeypatch.setenv("MPMATH_NOGMPY", "1")  # which only the new processes read
    assert cli(*SWEEP.split(), "--jobs", 2).stderr.count("[fast]") == 1

"""The recipes of docs/architecture.md for a setting and a measure, on a copy of the harness."""

import shutil
import subprocess
import sys
from pathlib import Path

import click
import pandas as pd
import pytest

from interp import experiments
from interp.experiments.cli.options import Command, experiment_options

pytestmark = pytest.mark.slow

# Each edit puts its text after the first line of a file that starts with some words.
EDITS = [
    (
        "problems/cases.py",
        "ALL_SETTINGS = {",
        '    "scale": Setting(1, int, help="Multiplies nothing.", splits_batches=True),',
    ),
    ("problems/cases.py", "    system: str =", '    scale: int = DEFAULTS["scale"]'),
    ("studies/sweeps.py", "    transposed: bool =", '    scale: Some[int] = DEFAULTS["scale"],'),
    (
        "scoring/measures.py",
        '        Measure("res",',
        '        Measure("tiny", lambda target, c: 1e-12 * target.case.scale),',
    ),
]
RUN_THE_COPY = """
import sys
from interp import experiments
experiments.__path__[:] = [sys.argv.pop(1)]
for name in [name for name in sys.modules if name.startswith("interp.experiments.")]:
    del sys.modules[name]
from interp.experiments.cli import main
main()
"""
SWEEP = ("sweep", "--nodes", "A1", "--rhs", "F1", "-n", "3", "--method", "ge")


@pytest.fixture(scope="module")
def extended(tmp_path_factory):
    """Runs the `interp` of a harness that has the setting `scale` and the measure `tiny`."""
    copy = tmp_path_factory.mktemp("recipes") / "experiments"
    shutil.copytree(Path(experiments.__file__).parent, copy)
    for name, start, text in EDITS:
        lines = (copy / name).read_text(encoding="utf-8").splitlines()
        place = next(i for i, line in enumerate(lines) if line.startswith(start))
        lines.insert(place + 1, text)
        (copy / name).write_text("\n".join(lines), encoding="utf-8")

    def run(*words, status=0):
        command = [sys.executable, "-c", RUN_THE_COPY, copy, *words]
        result = subprocess.run(command, capture_output=True, encoding="utf-8")
        assert result.returncode == status, result.stderr
        return result.stdout + result.stderr

    return run


def test_a_new_setting_is_in_the_help(extended):
    assert "Multiplies nothing.  [default: 1]" in extended("sweep", "--help")


def test_case_takes_a_new_setting_and_is_unchanged_without_it(extended, cli):
    case = ("case", "A1", "F1", "-n", "3")
    assert "scale 0" in extended(*case, "--scale", "0")
    assert extended(*case) == cli(*case).output


def test_a_sweep_stored_without_a_new_setting_resumes(extended, cli):
    cli(*SWEEP, "--out", "s.csv")
    stored = Path("s.csv").read_bytes()
    assert "reused 1 of 1 rows" in extended(*SWEEP, "--out", "s.csv")
    assert Path("s.csv").read_bytes() == stored


def test_a_new_setting_has_its_column_although_the_first_batch_has_the_default(extended, cli):
    extended(*SWEEP, "--scale", "1,-2", "--out", "s.csv")
    assert pd.read_csv("s.csv")["scale"].tolist() == [1, -2]
    assert "reused 2 of 2 rows" in extended(*SWEEP, "--scale", "1,-2", "--out", "s.csv")
    assert "other settings" in extended(*SWEEP, "--scale", "1,-2,3", "--out", "s.csv", status=2)


def test_a_new_measure_need_not_be_in_units_of_u(extended, cli):
    assert "1.00e-12" in extended(*SWEEP, "--metric", "tiny", "--out", "old.csv")
    Path("new.csv").write_text(Path("old.csv").read_text().replace("1e-12", "1e-6"))
    verdict = extended("check", "--results", "new.csv", "--against", "old.csv", status=1)
    assert "tiny from 1.00e-12 to 1.00e-06" in verdict


def test_an_option_that_no_heading_lists_is_in_the_help():
    @click.command(cls=Command)
    @experiment_options(several=True)
    @click.option("--novel", help="A novelty.")
    def command():
        pass

    assert "A novelty." in command.get_help(click.Context(command))

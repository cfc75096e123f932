"""The command under other people's settings, consoles and pipes."""

import os
import subprocess
import sys
from pathlib import Path

import pytest
from progress_lines import without_progress

INTERP = Path(sys.executable).with_name("interp")
posix = pytest.mark.skipif(os.name != "posix", reason="needs a POSIX shell")


@pytest.fixture(autouse=True)
def data(cli):
    Path("d.csv").write_text("x,θ\n0,1\n1,3\n", encoding="utf-8")


def run(*words, **environment):
    return subprocess.run([INTERP, *words], capture_output=True, env=os.environ | environment)


def shell(command):
    return subprocess.run(
        command.replace("interp", str(INTERP), 1), shell=True, capture_output=True
    )


@pytest.mark.slow
def test_figures_ignore_the_backend_and_the_matplotlibrc(root):
    commands = [
        ["fit", "d.csv", "--plot"],
        ["plot", root / "results/results.csv", "--agreement", "--out"],
    ]
    for i, words in enumerate(commands):
        assert run(*words, f"{i}.pdf").returncode == 0
    Path("matplotlibrc").write_text("text.usetex: True\nfont.size: 30\nsavefig.bbox: tight\n")
    for i, words in enumerate(commands):
        result = run(*words, "again.pdf", MPLBACKEND="module://matplotlib_inline.backend_inline")
        assert result.returncode == 0, result.stderr
        content = Path("again.pdf").read_bytes()
        assert content == Path(f"{i}.pdf").read_bytes()
        assert b"/Type3" not in content


@pytest.mark.slow
@pytest.mark.parametrize("command", ["fit", "case --data", "sweep --data"])
def test_csv_is_utf8_on_any_console(command):
    words = *command.split(), "d.csv", "--format", "csv"
    assert "θ" in run(*words, PYTHONIOENCODING="cp1252").stdout.decode()


@pytest.mark.slow
@pytest.mark.parametrize("words", ["case A1/F1", "--help", "fit --help", "--version"])
def test_a_closed_pipe_ends_quietly(words):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([INTERP, *words.split()], **pipes) as process:
        process.stdout.close()
        assert (without_progress(process.stderr.read()), process.wait()) == (b"", 141)


@pytest.mark.slow
@posix
@pytest.mark.parametrize(("words", "status"), [("fit d.csv", 0), ("fit absent.csv", 2), ("", 2)])
def test_a_closed_standard_error_changes_nothing_else(words, status):
    expected = run(*words.split()).stdout, status
    result = shell(f"interp {words} 2>&-")
    assert (result.stdout, result.returncode) == expected
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([INTERP, *words.split()], **pipes) as process:
        process.stderr.close()
        assert (process.stdout.read(), process.wait()) == expected


@pytest.mark.slow
@posix
@pytest.mark.parametrize(
    ("command", "name"),
    [
        ("ulimit -f 3; interp sweep -n 3 --out s.csv", b"s.csv"),
        ("ulimit -f 1; interp tables", b"results.csv"),
        ("ulimit -f 0; interp fit d.csv > out.txt", b"standard output"),
    ],
)
def test_a_failed_write_names_its_file(command, name):
    result = shell(command)
    assert (result.returncode, without_progress(result.stderr).count(b"\n")) == (2, 1)
    assert name + b": File too large" in result.stderr


@pytest.mark.slow
@posix
def test_output_that_is_lost_is_an_error():
    result = shell("interp fit d.csv >&-")
    assert (result.returncode, b"cannot write standard output" in result.stderr) == (2, True)

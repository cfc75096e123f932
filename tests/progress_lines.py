"""A command shows its progress after two seconds, which any command may take on a busy machine."""

import re

_PROGRESS = re.compile(rb"^\[[\d:]+\] (case|fit|sweep|tables)(: .*)?\r?\n", re.MULTILINE)


def without_progress(stderr):
    """All else that a command wrote on its standard error."""
    return _PROGRESS.sub(b"", stderr)

"""mpmath, imported on first use, since importing it takes longer than most solves in floats."""

import importlib
from typing import Any


class _Mpmath:
    def __getattr__(self, name: str) -> Any:
        module = importlib.import_module("mpmath")
        value = getattr(module, name)
        setattr(self, name, value)  # later uses find the attribute, and skip this method
        return value


mpmath = _Mpmath()

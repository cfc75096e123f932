"""The library's own warning and exception."""


class ConditioningWarning(UserWarning):
    """A result has few correct digits, or none. The message says why, and what would help."""


class BreakdownError(OverflowError, ValueError):
    """A result left the floating-point range, or a method divided by zero."""

"""What a call warns of, and the figures in that."""

import re
import warnings


def outcome(call, *arguments, **options):
    """The call's result, and the text of its warnings."""
    with warnings.catch_warnings(record=True, action="always") as caught:
        result = call(*arguments, **options)
    return result, " ".join(str(warning.message) for warning in caught)


def said(call, *arguments, **options):
    return outcome(call, *arguments, **options)[1]


def error_in(text, after):
    """The first relative error that a warning quotes after some words."""
    found = re.search(after + r".*? of up to (\d+\.\d*(e[-+]\d+)?)", text)
    assert found, text
    return float(found[1])


def remedies_in(text):
    return text.partition("Remedy: ")[2].removesuffix(".").split("; or ")

"""Finds which source line of a function loses the digits. It knows nothing of polynomials.

`recording.py` runs the function once, on the numbers of `traced.py`. These write each operation on
a tape (`tape.py`), and `source_lines.py` finds the line that each rounding is charged to.
`replay.py` does the tape's operations again in high precision, with only some lines' rounding
errors put back.
"""

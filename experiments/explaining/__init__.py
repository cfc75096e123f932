"""Finds which source line of a function loses the digits. It knows nothing of polynomials.

`recording.py` runs the function once, on the numbers of `traced.py`. These write each operation on
a tape (`tape.py`), and `source_lines.py` finds the line that each rounding is charged to.
`replay.py` does the tape's operations again in high precision, with only some lines' rounding
errors put back.

`calling.py` makes the traced call. So that a user's function needs no edit, `swapping.py` gives its
code the objects of `stand_ins.py` in place of NumPy, `math` and `float`. Their functions are those
of `replacements.py`, and make the arrays of `traced_arrays.py`.
"""

"""The polynomial that fits given points best: its projection, coefficients, errors and routes."""

"""Calculus and changes of basis or domain, for a polynomial that is given by its coefficients."""

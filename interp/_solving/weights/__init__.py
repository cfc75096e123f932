"""Weights for derivatives, integrals and other functionals, from the transposed system."""

"""Runs a computation at rising precisions, until its own estimate of its error is small."""

"""The figures. They use matplotlib's objects directly, so no display or backend is needed."""

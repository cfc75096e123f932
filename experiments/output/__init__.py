"""Results as text, CSV, LaTeX and figures, and the writing of files."""

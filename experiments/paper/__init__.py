"""All that is about this one paper: its cells, tables, gate, claims and report."""

"""What a user runs: one case, sweeps, fits and the benchmark."""

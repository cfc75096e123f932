"""The checkable statements in the paper's results and conclusions, each tested by computation."""

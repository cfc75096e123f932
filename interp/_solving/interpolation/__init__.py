"""The polynomial through given points: its methods and routes, its inspection and its updates."""

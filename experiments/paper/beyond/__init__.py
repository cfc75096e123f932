"""The studies that the paper stops short of: large n, and repeated updates."""

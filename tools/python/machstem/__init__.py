"""A solver for the 1D and 2D Euler equations."""

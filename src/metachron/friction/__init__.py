"""Friction coefficients on a phase grid, and their Fourier tables."""

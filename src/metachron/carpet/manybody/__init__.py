"""Hydrodynamics with no cut-off: every distance, every periodic image and every reflection."""

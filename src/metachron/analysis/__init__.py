"""Waves, stability, basins and what follows from them."""

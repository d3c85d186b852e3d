"""Beads outside a sphere, or in open fluid. `tensor` is their mobility, and `summation` its fast sum."""

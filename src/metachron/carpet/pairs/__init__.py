"""Couplings between pairs of neighbours: friction tables and Kuramoto models."""

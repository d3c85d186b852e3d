"""Lattices of coupled phase oscillators and their integrators."""

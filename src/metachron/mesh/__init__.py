"""Triangulated cilia and wall."""

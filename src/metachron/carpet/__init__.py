"""Cilia with a model that gives their phase speeds."""

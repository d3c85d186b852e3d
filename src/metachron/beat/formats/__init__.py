"""Readers of traced frames, one module for each family of formats. Each gives a `Reading`."""

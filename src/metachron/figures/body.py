"""A body's figure is that of a sphere."""

from metachron.figures.sphere import draw

__all__ = ["draw"]

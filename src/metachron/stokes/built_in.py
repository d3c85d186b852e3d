"""The surface that each of our own placements stands on."""

from metachron.errors import InputError
from metachron.geometry.layout import Placement
from metachron.geometry.sphere import Sphere
from metachron.geometry.tissue import Tissue
from metachron.stokes.beads.wall import FlatWall
from metachron.stokes.surface import Surface


def surface_under(placement: Placement) -> Surface:
    """The others are imported only when used, so that a run on a wall does not depend on their code."""
    if isinstance(placement, Sphere):
        from metachron.stokes.bodies.sphere_surface import SphereSurface

        return SphereSurface(placement)
    if not isinstance(placement, Tissue):
        raise InputError(f"Carpet: {type(placement).__name__} does not say what its cilia stand on. Give `surface`.")
    if not placement.wall:
        from metachron.stokes.bodies.open_fluid import OpenFluid

        return OpenFluid(placement)
    return FlatWall(placement)

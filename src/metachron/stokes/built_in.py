"""The surface that each of our own placements stands on."""

from typing import TYPE_CHECKING, cast

from metachron.base.scales import LENGTH
from metachron.errors import InputError
from metachron.geometry.globe import Globe
from metachron.geometry.layout import Placement
from metachron.geometry.sphere import Sphere
from metachron.geometry.tissue import Tissue
from metachron.stokes.beads.wall import FlatWall
from metachron.stokes.surface import Surface

if TYPE_CHECKING:
    from metachron.geometry.body.body import Body


def surface_under(placement: Placement, length_um: float = LENGTH.default) -> Surface:
    """For cilia of this length.

    The others are imported only when used, so that a run on a wall does not depend on their code.
    """
    if isinstance(placement, Sphere):
        from metachron.stokes.bodies.sphere_surface import SphereSurface

        return SphereSurface(placement, length_um)
    if isinstance(placement, Globe):
        from metachron.stokes.bodies.body_surface import BodySurface

        return BodySurface(cast("Body", placement), length_um)
    if not isinstance(placement, Tissue):
        raise InputError(f"Carpet: {type(placement).__name__} does not say what its cilia stand on. Give `surface`.")
    if not placement.wall:
        from metachron.stokes.bodies.open_fluid import OpenFluid

        return OpenFluid(placement)
    return FlatWall(placement)

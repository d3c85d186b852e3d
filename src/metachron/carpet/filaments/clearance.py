"""Whether the traced beat keeps clear of the surface on which each cilium really stands."""

import warnings

import numpy as np

from metachron.base.arrays import Array
from metachron.base.fourier import phase_grid
from metachron.beat.series import Beat
from metachron.carpet.filaments.shape import Kinds
from metachron.errors import InputError
from metachron.geometry.layout import Placement
from metachron.mesh.contact import require_clear_of_wall
from metachron.mesh.tube import TubeMesh
from metachron.stokes.surface import Surface

_MOST_POINTS = 400_000
_GRAZING = 0.02  # the depth, as a share of the length, that is still no fault
_BURIED = 0.6  # and that which always is one


def lowest_heights(shapes: Array, placement: Placement, chosen: Array, surface: Surface) -> Array:
    """(chosen, points): how near each point of the `shapes` (phases, points, 3) comes to the surface, for each of the
    numbered cilia. Of many cilia that differ in this, fewer phases are tried."""
    own, of = chosen, np.arange(len(chosen))
    if surface.is_alike_within_kinds:
        _, first, of = np.unique(np.asarray(surface.kinds)[chosen], return_index=True, return_inverse=True)
        own = chosen[first]
    shapes = shapes[:: min(1 + len(own) * shapes[..., 0].size // _MOST_POINTS, len(shapes) // 12)]
    in_space = placement.bases[own, None, None] + shapes @ placement.frames[own, None].swapaxes(-1, -2)
    return surface.distance_and_normal(in_space)[0].min(axis=1)[of]


def traced_heights(kinds: Kinds, surface: Surface, from_beads: Array) -> Array:
    """(N, points): the same in the traced beat, for the points that `from_beads` (points, beads) interpolates."""
    heights = np.empty((len(kinds.of), len(from_beads)))
    for number in np.unique(kinds.of):
        chosen, shapes = np.flatnonzero(kinds.of == number), from_beads @ kinds.filaments[number].traced_points
        heights[chosen] = lowest_heights(shapes, kinds.placement, chosen, surface)
    return heights


def require_clear_of_surface(beat: Beat, mesh: TubeMesh, placement: Placement, chosen: Array, surface: Surface) -> None:
    """An upright beat must clear a flat wall, and so clears any convex body. In a hollow it may dip into the body,
    since a real cilium there would beat otherwise. A beat that is kept as traced must clear its own surface."""
    if beat.is_upright or (surface.plane is not None and surface.plane.tissue.wall):
        require_clear_of_wall(beat, mesh)
        if surface.is_alike_within_kinds or surface.is_convex:
            return
    shapes = beat.positions(phase_grid(96), np.linspace(0.1, 1, 10)) + [0, 0, mesh.lift_um]
    depths_um = -lowest_heights(shapes, placement, chosen, surface).min(axis=1)
    dips = depths_um > _GRAZING * beat.length_um
    if not dips.any():
        return
    text = (
        f"{dips.sum():,} of the {placement.count:,} cilia would pass into {surface.name}, and cilium "
        f"{chosen[depths_um.argmax()] + 1} by {depths_um.max():.2g} µm"
    )
    if not beat.is_upright:
        raise InputError(
            f"{text}. Check that the beat was traced with x along the surface and y outwards, and the size of the "
            "body and the places of the bases."
        )
    if depths_um.max() > _BURIED * beat.length_um:
        raise InputError(f"{text}, since they stand in a hollow. Give bases that avoid it, or smooth the body more.")
    warnings.warn(
        f"{text}, since they stand in a hollow. What is inside the body moves no fluid, but it adds to their friction "
        "and their power. To see whether that matters, give bases that avoid the hollow.",
        stacklevel=2,
    )

"""Checks of a user's own surface, whose mistakes would otherwise give plausible wrong numbers."""

import numpy as np

from metachron.carpet.filaments.cilia import Cilia
from metachron.carpet.state import State
from metachron.errors import InputError
from metachron.geometry.layout import PlacedCilia, Placement
from metachron.stokes.surface import FAR_UM, Surface

_OFF_SURFACE_UM, _OFF_NORMAL = 0.05, 0.02  # up to which a base and its frame count as standing on the surface
_FAR_BEAD, _NEAR_BEAD = 20, 1.1  # heights in bead radii, at which a surface hardly acts and at which it acts strongly
_NO_SLIP = 0.9  # of its mobility in open fluid, above which a bead beside a surface shows that this is no wall
_AGREEMENT = 0.1  # of the full mobility with the isolated one, for one cilium


def _require(condition: object, message: str) -> None:
    if not condition:
        raise InputError(f"Carpet: {message}")


def require_under(surface: Surface, placement: Placement) -> None:
    """Refuses a surface that is incomplete or was made for other cilia, and cilia that do not stand upright on it."""
    _require(isinstance(surface, Surface), "surface should be an instance of a subclass of Surface.")
    _require(hasattr(surface, "kinds"), "its surface has no cilia. Call super().__init__(placement, plane or body).")
    cilia, own, plane = PlacedCilia(placement.bases, placement.frames), surface.placement, surface.plane
    is_own = np.array_equal(cilia.bases, own.bases) and np.array_equal(cilia.frames, own.frames)
    _require(is_own, "its surface was made for other bases or strokes. Make one for these cilia.")
    _require((plane is None) != (surface.body is None), "give its surface either a plane or a body, and not both.")
    is_in_plane = plane is None or np.allclose(plane.to_space(plane.tissue.bases), cilia.bases, atol=1e-6)
    _require(is_in_plane, "its surface's plane has the bases elsewhere. Check the axes and the origin.")
    functions, kinds = surface.isolated_mobilities, surface.kinds
    _require(isinstance(functions, list | tuple) and functions, "give its surface the list isolated_mobilities.")
    is_numbered = np.shape(kinds) == (cilia.count,) and set(kinds) == set(range(len(functions)))
    _require(is_numbered, "its surface's kinds must number each cilium's isolated mobility, and use every one.")
    has_key = surface.outside_flow_key in (None, "shear_per_s", "speed_um_per_s")
    _require(has_key, "set its surface's outside_flow_key to shear_per_s, speed_um_per_s or None.")

    heights, normals = surface.distance_and_normal(cilia.bases)
    is_tilted = np.linalg.norm(normals - cilia.frames[:, :, 2], axis=1) > _OFF_NORMAL
    is_off = (heights < FAR_UM) & (is_tilted | (np.abs(heights) > _OFF_SURFACE_UM))
    _require(
        not is_off.any(),
        f"cilium {is_off.argmax() + 1} does not stand upright on {surface.name}; its base is "
        f"{heights[is_off.argmax()]:.3g} µm above it. Put each base on it, with the normal as its frame's last column.",
    )
    for function in functions:
        far, near = (6 * np.pi * function(np.array([[0.0, 0.0, z]]), 1.0)[0, 0] for z in (_FAR_BEAD, _NEAR_BEAD))
        _require(
            abs(far - 1) < _AGREEMENT,
            f"far from its surface, a bead of the radius a has {far:.3g} times the mobility 1/(6πa). Take the "
            "viscosity as 1, and the radius that the function is given.",
        )
        _require(
            plane is None or not plane.tissue.wall or near < _NO_SLIP,
            "its surface is no no-slip wall, so a wall's flux does not apply. Give its plane a Tissue with wall=False.",
        )


def require_one_mobility(cilia: Cilia) -> None:
    """The forces of one cilium of each kind must give it the same power by the full mobility as by the isolated one.

    In a periodic box they need not, since its images add to that.
    """
    surface, beads = cilia.surface, cilia.beads(State.unbent(np.ones(cilia.placement.count)))
    if surface.plane and surface.plane.tissue.periodic:
        return
    operator = surface.mobility(cilia.chains, cilia.tolerance).at(beads.points.reshape(-1, 3))
    beating = np.flatnonzero(cilia.is_motile)
    for kind, place in zip(*np.unique(np.asarray(surface.kinds)[beating], return_index=True), strict=True):
        first = beating[place]
        forces, frame = np.zeros_like(beads.isolated_forces), cilia.placement.frames[first]
        forces[first] = beads.isolated_forces[first]
        own_points, own_forces = (beads.points[first] - cilia.placement.bases[first]) @ frame, forces[first] @ frame
        isolated = surface.isolated_mobilities[kind](own_points, cilia.chains.radius_um)
        full = forces.ravel() @ operator.flows(forces.reshape(-1, 3)).ravel()
        ratio = full / (own_forces.ravel() @ isolated @ own_forces.ravel())
        _require(
            abs(ratio - 1) < _AGREEMENT,
            f"for cilium {first + 1} by itself, its surface's mobility is {ratio:.3g} times the isolated one. Give "
            "both the same geometry, units and chains.radius_um, or give such cilia a kind of their own.",
        )

"""What a cycle of filaments will cost, from the work in one product of their mobility."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, cast

import numpy as np

from metachron.base.arrays import Array
from metachron.base.fourier import phase_grid
from metachron.beat.series import Beat
from metachron.carpet.filaments.cilia import steps_for
from metachron.carpet.filaments.options import bead_count
from metachron.carpet.flow import Flow
from metachron.carpet.mechanics import Mechanics
from metachron.geometry.layout import MappedPlacement
from metachron.geometry.tissue import Tissue
from metachron.stokes.beads.islands import find_islands, part_of
from metachron.stokes.beads.mobility import Chains
from metachron.stokes.beads.region import Region, swept_box
from metachron.stokes.beads.split import product_cost
from metachron.stokes.bodies.summation import product_vectors
from metachron.stokes.built_in import surface_under
from metachron.stokes.surface import Surface

if TYPE_CHECKING:
    from metachron.geometry.body.shape import Shape

# Measured on one core of the machine in docs/explanation/accuracy.md.
_ENTRY_SECONDS, _BEAD_SECONDS, _STEP_SECONDS = 1.3e-8, 4e-8, 2e-4
_VECTOR_SECONDS, _NODE_SECONDS = 4.6e-8, 2.8e-7
_LAYER_ENTRY_SECONDS, _MATRIX_SECONDS, _OWN_SECONDS = 7e-9, 5e-7, 1e-10
_LAYER_ENTRY_BYTES, _MATRIX_BYTES = 45, 10
_ENTRY_BYTES, _BEAD_BYTES, _SET_UP_BYTES = 150, 1000, 35e6


@dataclass(frozen=True)
class CycleCost:
    """`seconds` on one core, the `megabytes` in use meanwhile, and those that each record adds. A job takes
    `set_up_seconds` before its first cycle."""

    seconds: float
    megabytes: float
    record_megabytes: float
    set_up_seconds: float = 0.0


def _products(tissue: MappedPlacement, length_um: float, mechanics: Mechanics) -> float:
    """In a step. Conjugate gradients take longer where cilia stand closer, and where they cannot give way."""
    crowding = length_um / tissue.nearest_um
    return max(2, 3.7 * (crowding * mechanics.fluid_share**0.5) ** 0.55)


def _swept_um(beat: Beat, bends: bool) -> Array:
    points = beat.positions(phase_grid(16), np.linspace(0, 1, 8)).reshape(-1, 3)
    return swept_box(beat.length_um) if bends else np.array([points.min(axis=0), points.max(axis=0)])


def _product_on_layer(surface: Surface, chains: Chains, nodes: int, tolerance: float) -> tuple[float, float, float]:
    """The seconds and the bytes of a product around a body with so many nodes, and the seconds of setting that up."""
    from metachron.stokes.bodies.layer_mobility import product_entries

    shape, cilia, matrix = cast("Shape", surface.shape), surface.placement, (3 * nodes) ** 2
    entries = product_entries(cilia, chains, shape.corners_um, nodes, shape.area_um2, tolerance)
    set_up = 1 + matrix * (_MATRIX_SECONDS + _OWN_SECONDS * cilia.count)
    return _LAYER_ENTRY_SECONDS * entries, _LAYER_ENTRY_BYTES * entries + _MATRIX_BYTES * matrix, set_up


def _product_on_wall(
    tissue: Tissue, beat: Beat, smoothing_um: float, bends: bool, tolerance: float
) -> tuple[float, float]:
    """The seconds and the bytes of the sum over pairs."""
    region = Region(tissue, bead_count(beat.length_um, smoothing_um), smoothing_um, _swept_um(beat, bends))
    islands = find_islands(region, tolerance)
    parts = [region] if islands is None else [part_of(region, cilia) for cilia in islands]
    entries = sum(product_cost(part, tolerance) for part in parts)
    return _ENTRY_SECONDS * entries, _ENTRY_BYTES * entries


def cycle_cost(
    tissue: MappedPlacement,
    beat: Beat,
    smoothing_um: float,
    mechanics: Mechanics,
    tolerance: float,
    steps: int = 0,
    flow: Flow | None = None,
) -> CycleCost:
    each, coordinates = bead_count(beat.length_um, smoothing_um), 1 + mechanics.mode_count
    beads = tissue.count * each
    surface, set_up = surface_under(tissue, beat.length_um), 0.0
    chains = Chains(each, smoothing_um, _swept_um(beat, mechanics.bends), beat.length_um)
    if surface.plane and surface.plane.tissue.wall:
        pair_seconds, pair_bytes = _product_on_wall(
            surface.plane.tissue, beat, smoothing_um, mechanics.bends, tolerance
        )
    elif nodes := surface.layer_nodes(chains, tolerance):
        pair_seconds, pair_bytes, set_up = _product_on_layer(surface, chains, nodes, tolerance)
    else:
        body_um = surface.body.radius_um if surface.body else None
        vectors = product_vectors(tissue.bases, each, beat.length_um, body_um, tolerance)
        pair_seconds, pair_bytes = _VECTOR_SECONDS * vectors * (1 if body_um else 0.4) + _NODE_SECONDS * beads, 0

    product = pair_seconds + _BEAD_SECONDS * beads * coordinates**0.5
    step = _STEP_SECONDS * coordinates**0.5 + (1 + _products(tissue, beat.length_um, mechanics)) * product
    seconds = step * max(steps, steps_for(tissue, beat.length_um, mechanics, flow))
    megabytes = max(pair_bytes + _BEAD_BYTES * beads, _SET_UP_BYTES) / 1e6
    return CycleCost(seconds, megabytes, 4e-5 * tissue.count * coordinates, set_up)

"""The choice of the cut-off and the grid, from the cost of a product."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from metachron.stokes.beads.region import Region, grid_shape

# Costs are in entries: one bead meeting one block of 16.
_BEAD_COST = 5.5  # of spreading and gathering one piece
_SITE_COST = 7.0, 2.0  # of the transforms for each piece of a site, and of its symbol for each pair of pieces
_DIRECT_COST = 1.6  # of an entry without a cut-off, which always has an image and is always kept
_SAMPLED_CILIA = 200


@dataclass(frozen=True)
class Split:
    """The grid's spacing and its `pieces` of five profiles, and the distance beyond which it carries all flow."""

    spacing_um: float
    cut_off_um: float
    pieces: int


def candidates(region: Region, tolerance: float) -> Iterator[Split]:
    """The error falls as the fourth power of the cut-off over the grid's spacing, in the plane and in height."""
    finer = (0.01 / tolerance) ** (1 / 4)
    sparseness = np.clip(region.tissue.nearest_um / (0.4 * region.top_um), 1, 5)
    for cut_off in 0.721 * finer * region.top_um * 1.12 ** np.arange(-9.0, 60):
        if cut_off < 6 * region.radius_um:
            continue
        pieces = int(np.ceil(0.72 * finer * region.top_um / cut_off))
        yield Split(cut_off / (3.3 * finer * sparseness ** (1 / 4)), cut_off, pieces)


def _entries(region: Region, tree: KDTree, cut_off_um: float) -> float:
    """About how many the near sum has. Beads spread around their bases, and blocks are not points."""
    tissue, top = region.tissue, region.top_um
    sample = tissue.positions[:: 1 + tissue.count // _SAMPLED_CILIA]

    def cilia_within(reach: float) -> float:
        if tissue.periodic:
            evenly = tissue.count * np.pi * reach**2 / abs(np.linalg.det(region.sides_um))
            return max(evenly, tree.query_ball_point(sample, reach, return_length=True).mean())
        return tree.query_ball_point(sample, reach, return_length=True).mean()

    spread = 0.4 * top
    beads_a_volume = region.beads * cilia_within(2 * spread) / (np.pi * (2 * spread) ** 2 * 0.8 * top)
    reach = 0.85 * cut_off_um + 0.6 * (16 / beads_a_volume) ** (1 / 3)
    around = np.hypot(reach, spread)
    beads_met = region.beads * cilia_within(around) * (reach / around) ** 2 * min(1, reach / top)
    return tissue.count * region.beads * (1 + beads_met / 32)


def _costs(region: Region, tolerance: float) -> dict[Split | None, float]:
    tissue, costs = region.tissue, dict[Split | None, float]()
    beads, tree = tissue.count * region.beads, KDTree(tissue.positions)
    if not tissue.periodic:
        costs[None] = _DIRECT_COST * beads * (1 + beads / 32)
    for split in candidates(region, tolerance):
        sites = np.prod(grid_shape(region.sides_um, split.spacing_um, tissue.periodic)[1], dtype=float)
        far = split.pieces * (beads * _BEAD_COST + sites * (_SITE_COST[0] + _SITE_COST[1] * split.pieces))
        near = _entries(region, tree, split.cut_off_um)
        if near > min(costs.values(), default=np.inf):
            break
        costs[split] = near + far
    return costs


def cheapest_split(region: Region, tolerance: float) -> Split | None:
    """None if the direct sum over all pairs costs least."""
    costs = _costs(region, tolerance)
    return min(costs, key=lambda split: costs[split])


def product_cost(region: Region, tolerance: float) -> float:
    return min(_costs(region, tolerance).values())

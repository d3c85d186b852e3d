"""A tissue of which only some cells have cilia, and whose cells do not all stroke the same way or beat as fast."""

import warnings
from dataclasses import replace

import numpy as np

from metachron.base.arrays import Array
from metachron.base.seeds import generator
from metachron.geometry.tissue import Tissue

_MAX_SCATTER_MISS = 0.1  # relative. At a scatter of 60°, that changes the transport by a tenth too.
_REMEDY = "For a closer value, take a larger tissue or smaller cells."


def warn_if_missed(key: str, chosen: Array, share: float) -> None:
    if abs(chosen.mean() - share) > 0.05 * share:
        warnings.warn(f"{key}: whole cilia or cells give {chosen.mean():.3g}, not {share:g}. {_REMEDY}", stacklevel=3)


def _warn_if_scatter_missed(turns_deg: Array, scatter_deg: float) -> None:
    if abs(turns_deg.std() - scatter_deg) > _MAX_SCATTER_MISS * scatter_deg:
        warnings.warn(
            f"tissue.scatter_deg: the strokes that were drawn scatter by {turns_deg.std():.0f}°, not {scatter_deg:g}°. "
            f"{_REMEDY}",
            stacklevel=3,
        )


def _cell_numbers(tissue: Tissue, cell_um: float | None) -> Array:
    """Cells are squares of the side `cell_um`, or else those of the tissue's labels, or else single cilia."""
    numbers = tissue.cell_numbers(cell_um)
    return np.arange(tissue.count) if numbers is None else numbers


def detuned(tissue: Tissue, share: float, detuning: float, cell_um: float | None, seed: int) -> Tissue:
    """Multiply the frequencies in a random `share` of the cells by 1 + `detuning`. A larger share only adds cells."""
    cell_of = _cell_numbers(tissue, cell_um)
    cells = cell_of.max() + 1
    chosen = generator(seed, "cells", 1).permutation(cells)[cell_of] < round(share * cells)
    warn_if_missed("tissue.detuned_share", chosen, share)
    return replace(tissue, frequencies=tissue.frequencies * (1 + detuning * chosen))


def patchy(tissue: Tissue, coverage: float, scatter_deg: float, cell_um: float | None, seed: int) -> Tissue:
    """Keep the cilia of the share `coverage` of the cells, and turn each cell's strokes by a normal deviate.

    With one seed, a lower coverage keeps some of the cells that a higher one does, and each cell keeps its deviate.
    """
    cell_of, random = _cell_numbers(tissue, cell_um), generator(seed, "cells")
    cells = cell_of.max() + 1
    ranks, deviates = random.permutation(cells), random.standard_normal(cells)
    kept = ranks[cell_of] < max(1, round(coverage * cells))
    warn_if_missed("tissue.coverage", kept, coverage)
    turns_deg = scatter_deg * deviates[cell_of]
    _warn_if_scatter_missed(turns_deg[kept], scatter_deg)
    return replace(tissue, stroke_deg=tissue.stroke_deg + turns_deg).part(kept)

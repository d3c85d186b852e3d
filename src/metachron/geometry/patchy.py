"""A tissue of which only some cells have cilia, and whose cells do not all stroke the same way or beat as fast."""

import warnings
from dataclasses import replace

import numpy as np

from metachron.base.arrays import Array
from metachron.base.seeds import generator
from metachron.geometry.tissue import Tissue


def _warn_if_missed(key: str, chosen: Array, share: float) -> None:
    if abs(chosen.mean() / share - 1) > 0.05:
        warnings.warn(
            f"{key}: whole cells give {chosen.mean():.3g}, not {share:g}. For a closer value, take a larger tissue or "
            "smaller cells.",
            stacklevel=3,
        )


def _cell_numbers(tissue: Tissue, cell_um: float | None) -> Array:
    """Cells are squares of the side `cell_um`, or else those of the tissue's labels, or else single cilia."""
    if cell_um is not None:
        squares = np.floor((tissue.positions - tissue.positions.min(axis=0)) / cell_um + 1e-9)
        return np.unique(squares, axis=0, return_inverse=True)[1]
    if tissue.cells is None:
        return np.arange(tissue.count)
    return np.unique(np.asarray(tissue.cells).astype(str), return_inverse=True)[1]


def detuned(tissue: Tissue, share: float, detuning: float, cell_um: float | None, seed: int) -> Tissue:
    """Multiply the frequencies in a random `share` of the cells by 1 + `detuning`. A larger share only adds cells."""
    cell_of = _cell_numbers(tissue, cell_um)
    cells = cell_of.max() + 1
    chosen = generator(seed, "cells", 1).permutation(cells)[cell_of] < round(share * cells)
    _warn_if_missed("tissue.detuned_share", chosen, share)
    return replace(tissue, frequencies=tissue.frequencies * (1 + detuning * chosen))


def patchy(tissue: Tissue, coverage: float, scatter_deg: float, cell_um: float | None, seed: int) -> Tissue:
    """Keep the cilia of the share `coverage` of the cells, and turn each cell's strokes by a normal deviate.

    With one seed, a lower coverage keeps some of the cells that a higher one does, and each cell keeps its deviate.
    """
    cell_of, random = _cell_numbers(tissue, cell_um), generator(seed, "cells")
    cells = cell_of.max() + 1
    ranks, deviates = random.permutation(cells), random.standard_normal(cells)
    kept = ranks[cell_of] < max(1, round(coverage * cells))
    _warn_if_missed("tissue.coverage", kept, coverage)
    return replace(
        tissue,
        positions_um=tissue.positions[kept],
        stroke_deg=(tissue.stroke_deg + scatter_deg * deviates[cell_of])[kept],
        frequencies=tissue.frequencies[kept],
        cells=None if tissue.cells is None else np.asarray(tissue.cells)[kept],
    )

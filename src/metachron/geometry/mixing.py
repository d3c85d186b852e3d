"""Random shares of the cilia, or of the cells, that have another beat or are immotile."""

from collections.abc import Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, TypeVar

import numpy as np

from metachron.base.arrays import Array
from metachron.base.seeds import generator
from metachron.errors import InputError
from metachron.geometry.kinds import MAIN, beat_names
from metachron.geometry.patchy import warn_if_missed
from metachron.geometry.sphere import Sphere
from metachron.geometry.tissue import Tissue

if TYPE_CHECKING:
    from metachron.geometry.body.body import Body

Mixed = TypeVar("Mixed", bound="Tissue | Sphere | Body")


def mixed(placement: Mixed, immotile_share: float, shares: Mapping[str, float], cell_of: Array, seed: int) -> Mixed:
    """The placement with these `shares` of its cells given the named beats. `cell_of` numbers each cilium's cell.

    The cells are put in one random order. Immotile ones are taken from its front, so a larger share only adds cells,
    and those of the beats from its back.
    """
    if immotile_share + sum(shares.values()) > 1 + 1e-9:
        raise InputError("tissue.beat_shares: with tissue.immotile_share they add up to over 1. Lower them.")
    cells = cell_of.max() + 1
    ranks = generator(seed, "kinds").permutation(cells)[cell_of]
    is_immotile = ranks < round(immotile_share * cells)
    if is_immotile.all():
        raise InputError(f"tissue.immotile_share: {immotile_share:g} leaves no cilium that beats. Lower it.")
    warn_if_missed("tissue.immotile_share", is_immotile, immotile_share)
    names, taken = beat_names(placement), 0.0
    if shares:
        names = np.full(placement.count, MAIN, dtype=object)
        for name in sorted(shares):
            chosen = (ranks < round((1 - taken) * cells)) & (ranks >= round((1 - taken - shares[name]) * cells))
            warn_if_missed(f"tissue.beat_shares.{name}", chosen & ~is_immotile, shares[name])
            names[chosen & ~is_immotile], taken = name, taken + shares[name]
    return replace(placement, frequencies=np.where(is_immotile, 0, placement.frequencies), beats=names)

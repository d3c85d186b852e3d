"""The friction table: all that the dynamics needs to know of the hydrodynamics."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from metachron.base.arrays import Array
from metachron.base.fourier import on_grid, order_of, phase_grid, series
from metachron.errors import InputError
from metachron.files.account import Account
from metachron.geometry.bravais import Bravais

MAX_ORDER = 16


@dataclass(frozen=True, eq=False)
class FrictionTable:
    """Γii(φ) = Σ own[n] b_n(φ) and Γij = Σ pairs[d, m, n] b_m(φi) b_n(φj), in pN·µm·ms.

    `offsets_um[d]` is x_j − x_i; the opposite offset has the transpose. The optional flux tables give the volume
    pumped along x and y per radian, in µm³: `own_flux` is (2, n), and `pair_flux[d, mover, axis, m, n]` is the change
    that the other cilium's shape makes when cilium i (mover 0) or j (mover 1) moves.
    `paper_beat` says that the beat was the Paramecium beat, to which the paper's claims apply.
    `nearest_um` is the distance between nearest neighbours on the lattice that the table was made for, if known.
    The `account` says how its files were read. `frequency_hz` is that of the beat, if the beat's file stated one.
    """

    own: Array
    offsets_um: Array
    pairs: Array
    own_flux: Array | None = None
    pair_flux: Array | None = None
    paper_beat: bool = False
    nearest_um: float | None = None
    account: Account | None = None
    frequency_hz: float | None = None

    def __repr__(self) -> str:
        return (
            f"<FrictionTable: {2 * len(self.offsets_um)} neighbours, Fourier order {self.order}, mean Γii "
            f"{self.own[self.order]:.3g} pN·µm·ms>"
        )

    @property
    def order(self) -> int:
        return order_of(self.own)

    def gamma(self, phases: Array) -> Array:
        """γij = Γij/Γii for every offset and all pairs of `phases`: (offsets, φi, φj)."""
        return on_grid(self.pairs, phases) / series(self.own, phases)[:, None]

    def with_opposites(self) -> "FrictionTable":
        """The friction alone, with each offset −d listed after all offsets d."""
        pairs = np.concatenate([self.pairs, self.pairs.transpose(0, 2, 1)])
        return FrictionTable(self.own, np.vstack([self.offsets_um, -self.offsets_um]), pairs)

    def rms_gamma(self) -> Array:
        """⟨γij²⟩^½ over both phases, for every offset."""
        return np.sqrt(np.mean(self.gamma(phase_grid(64)) ** 2, axis=(1, 2)))

    def strengths(self) -> Array:
        """The rms γ of each pair, over both its directions."""
        return np.sqrt(np.mean(self.with_opposites().rms_gamma().reshape(2, -1) ** 2, axis=0))

    def offsets_on(self, lattice: Bravais) -> Array:
        """The offsets in the lattice's basis. A table that was made for another lattice is refused."""
        offsets, distances = lattice.offsets_of(self.offsets_um), np.linalg.norm(self.offsets_um, axis=1)
        if self.nearest_um is None:
            belongs = np.isclose(distances, lattice.nearest_um, rtol=1e-3).any()
        else:
            belongs = np.isclose(self.nearest_um, lattice.nearest_um, rtol=1e-3)
        if not belongs:
            raise InputError(
                f"The friction table was not made for this lattice, whose cilia are {lattice.nearest_um:g} µm apart: "
                f"its nearest offset is {distances.min():.4g} µm. Set `lattice` to the table's own, or list the "
                "offsets you mean in friction.neighbours (in Python: give the table its nearest_um)."
            )
        return offsets

    def along_row(self, chain: Bravais) -> "FrictionTable":
        """The couplings within one row of the table's lattice."""
        in_row = chain.nearest_points(self.offsets_um)[1]
        if not in_row.any():
            raise InputError(
                "The cilia stand in one row, along which the friction table couples no two of them. Add that offset to "
                "friction.neighbours, or use a model without a cut-off."
            )
        return replace(self.select(in_row), nearest_um=chain.nearest_um)

    def select(self, keep: Any) -> "FrictionTable":
        """The table of some offsets only."""
        flux = None if self.pair_flux is None else self.pair_flux[keep]
        return replace(self, offsets_um=self.offsets_um[keep], pairs=self.pairs[keep], pair_flux=flux)

"""The many-body model of a beat, for any arrangement of cilia."""

import warnings
from collections.abc import Sequence
from functools import cached_property
from typing import Any

from metachron.base.fourier import phase_grid
from metachron.base.progress import progress
from metachron.base.values import Pair, check, checked
from metachron.beat.series import Beat
from metachron.carpet.manybody.dilute import Dilute
from metachron.carpet.manybody.lattice_sum import LatticeSum, reach_for
from metachron.carpet.manybody.options import MAX_CILIA, TOLERANCE, Tolerance
from metachron.carpet.manybody.reduced import reduce_cilium
from metachron.carpet.model import Coupling, couple
from metachron.errors import InputError
from metachron.friction.method import Method, Phases
from metachron.friction.rank import choose_rank
from metachron.friction.responses import solve_responses
from metachron.geometry.lattice import Lattice
from metachron.mesh.contact import require_clearance
from metachron.mesh.tube import TubeMesh
from metachron.stokes.cilium import Rank, Response

_MOST_NODES = Rank(20, 3)


class ManyBody:
    """All distances, periodic images and reflections, above the exact wall.

    Each cilium is driven by the force that moves a lone one at its intrinsic frequency. `tolerance` bounds the rms
    error of the phase speeds, as a fraction of their rms change by the coupling, beside that of the mesh. `panels`
    and `phases` set the boundary-element solves of one cilium, which are made when first needed.
    """

    @checked
    def __init__(
        self, beat: Beat, *, tolerance: Tolerance = TOLERANCE, panels: tuple[int, int] = (60, 8), phases: Phases = 20
    ) -> None:
        along, around = check("ManyBody: panels", panels, Pair)
        self.beat, self.tolerance = beat, tolerance
        self._mesh, self._phases = TubeMesh(along=along, around=around), phases
        self._sums: dict[bytes, tuple[LatticeSum, float]] = {}

    @classmethod
    def from_responses(cls, responses: Sequence[Response], **options: Any) -> "ManyBody":
        """With solves that were made before, at even phases and over the exact wall."""
        model = cls(responses[0].tube.beat, **options)
        model._mesh, model.responses = responses[0].tube.mesh, responses
        return model

    @cached_property
    def responses(self) -> Sequence[Response]:
        return solve_responses(self.beat, self._mesh, progress(phase_grid(self._phases), "phases"), "exact", 4)

    def _lattice_sum(self, lattice: Lattice) -> tuple[LatticeSum, float]:
        require_clearance(self.beat, self._mesh, lattice)
        nodes = choose_rank(self.responses, lattice, Method(tolerance=self.tolerance / 2), most=_MOST_NODES)[0]
        cilia = [response.reduced(nodes) for response in self.responses]
        cilium, error = reduce_cilium(cilia, lattice, self.tolerance)
        if error > self.tolerance:
            warnings.warn(
                f"The cilia come so close that the many-body coupling is only good to {error:.1g}, not to its "
                f"tolerance ({self.tolerance:g}).",
                stacklevel=2,
            )
        return LatticeSum(cilium, lattice, reach_for(lattice, self.beat.length_um, self.tolerance)), error

    def on(self, lattice: Lattice) -> Coupling:
        lattice.require_wall()
        if lattice.count > MAX_CILIA:
            raise InputError(f"lattice.size: the many-body model takes at most {MAX_CILIA:,} cilia. Lower it.")
        key = lattice.vectors.tobytes()  # carpets of all sizes share the basis and the couplings
        if key not in self._sums:
            self._sums[key] = self._lattice_sum(lattice)
        sums, error = self._sums[key]
        return Dilute(lattice, sums, self.tolerance, error)


couple.register(ManyBody, ManyBody.on)

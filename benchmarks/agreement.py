"""How often the averaged model agrees with the exact one, over varied lattices and beats. It takes half an hour.

It also tries the second-order term. With the coupling scaled by ε, an exponent is ελ1 + ε²λ2 + ..., and the averaged
model has λ1. The exact solver at ε = ±0.1 gives λ2 whole, with its terms of three cilia.
"""

import argparse
import warnings
from dataclasses import dataclass, replace
from functools import cache
from multiprocessing import Pool
from pathlib import Path
from typing import Any

import pandas as pd
from threadpoolctl import threadpool_limits

from metachron import Averaged, Carpet, InputError, Lattice, ManyBody, explain_coupling, read_beat
from metachron.analysis.basins import count_basins, settle_random
from metachron.analysis.interaction_words import stirring
from metachron.analysis.interactions import Given
from metachron.analysis.waves import MARGINAL, solve_waves
from metachron.base.arrays import Array
from metachron.friction.method import Method
from metachron.friction.samples import fit_table
from metachron.friction.table import FrictionTable
from metachron.friction.tabulate import sample_friction
from metachron.mesh.tube import TubeMesh

SIDE, MAX_CYCLES, SMALL = 12, 6000, 0.1


@dataclass(frozen=True)
class Case:
    beat: str
    type: str
    spacing_um: float
    rotation_deg: float
    cut_off: bool = True

    @property
    def starts(self) -> int:
        """Fewer where the exact model is slow: without a cut-off, and for the planar beats."""
        return 8 if not self.cut_off else 48 if self.beat == "paramecium" else 16

    @property
    def lattice(self) -> Lattice:
        bases = {"rows": [[1.5, 0], [0, 1]], "columns": [[1, 0], [0, 1.4]], "oblique": [[1, 0], [0.3, 0.95]]}
        keys: dict[str, Any] = (
            {"type": "custom", "basis": bases[self.type]} if self.type in bases else {"type": self.type}
        )
        return Lattice(size=SIDE, spacing_um=self.spacing_um, rotation_deg=self.rotation_deg, **keys)


CASES = [
    *(Case("paramecium", "triangular", spacing, 0) for spacing in (12.5, 13, 14, 16, 18, 24)),
    *(Case("paramecium", "triangular", 16, turn) for turn in (-20, -10, 5, 10, 30)),
    *(Case("paramecium", "square", spacing, turn) for spacing, turn in ((15, 0), (18, 20), (14, 45), (18, 45))),
    *(Case("paramecium", kind, 16, 0) for kind in ("rows", "columns", "oblique")),
    *(Case("fulford-blake", "triangular", *at) for at in ((14, 0), (18, 0), (24, 0), (18, 30))),
    *(Case("fulford-blake", "square", *at) for at in ((18, 0), (16, 45))),
    *(Case("volvox", "triangular", *at) for at in ((12, 0), (18, 0), (16, 30))),
    Case("volvox", "square", 16, 45),
    *(Case("paramecium", "triangular", *at, False) for at in ((14, 0), (18, 0), (16, -10), (18, 30))),
    *(Case("paramecium", "square", *at, False) for at in ((18, 0), (16, 45))),
]


@cache
def _many_body(beat: str) -> ManyBody:
    return ManyBody(read_beat(beat, 10), panels=(24, 6), phases=20 if beat == "paramecium" else 24)


def _exact_model(case: Case) -> ManyBody | FrictionTable:
    model = _many_body(case.beat)
    model.require_apart(case.lattice)
    if not case.cut_off:
        return model
    samples = sample_friction(model.responses, case.lattice, Method(TubeMesh(along=24, around=6), tolerance=0.01))
    return replace(fit_table(samples).select(samples.used), nearest_um=case.lattice.nearest_um)


def _second_order(lattice: Lattice, table: FrictionTable, first: Array) -> Array:
    """Which waves are stable with λ1 + λ2."""
    ahead, behind = (solve_waves(Carpet(lattice, replace(table, pairs=e * table.pairs)))[1] for e in (SMALL, -SMALL))
    return (first + (ahead + behind) / (2 * SMALL**2))[:, 1:].real.max(axis=1) < -MARGINAL


def _dominant(carpet: Carpet, starts: int, name: str) -> tuple[dict[str, Any], pd.DataFrame]:
    ends = settle_random(carpet, 1, range(starts), MAX_CYCLES)
    basins = count_basins(carpet, ends)
    row = {f"{name}_order": ends["order"].median(), f"{name}_share": basins["fraction"].max() if len(basins) else 0}
    return row | {f"{name}_{column}": basins[column].iloc[0] for column in ("n1", "n2", "kind") if len(basins)}, basins


def compare(case: Case) -> dict[str, Any]:
    row = vars(case)
    with threadpool_limits(1), warnings.catch_warnings(action="ignore"):
        try:
            exact = Carpet(case.lattice, _exact_model(case))
        except InputError as reason:
            print(row := row | {"refused": str(reason)[:60]}, flush=True)
            return row
        coupling = Averaged(exact.model).at_any_strength(case.lattice, exact.mechanics)  # type: ignore[arg-type]
        averaged = Carpet(case.lattice, Given(coupling))
        (waves, spectra), stable = solve_waves(averaged), solve_waves(exact)[0]["stable"]
        row = row | {"strength": coupling.terms.strength, "stirring": stirring(explain_coupling(exact))}
        row |= {"stable": waves["stable"].sum(), "stable_exact": stable.sum(), "both": (waves["stable"] & stable).sum()}
        row["wrong"] = (waves["stable"] != stable).sum()
        if isinstance(exact.model, FrictionTable):
            row["wrong_second_order"] = (_second_order(case.lattice, exact.model, spectra) != stable).sum()
        (ours, basins), (theirs, _) = (_dominant(c, case.starts, n) for c, n in ((averaged, "ours"), (exact, "exact")))
        if len(basins):
            row["winner_stable"] = stable[basins["wave"].iloc[0]]
    print(row := row | ours | theirs, flush=True)
    return row


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--output", type=Path, default=Path(__file__).with_name("agreement.csv"))
    parser.add_argument("--processes", type=int, default=2)
    args = parser.parse_args()
    with Pool(args.processes) as pool:
        pd.DataFrame(pool.map(compare, CASES, chunksize=1)).to_csv(args.output, index=False, float_format="%.3g")


if __name__ == "__main__":
    main()

"""Off-lattice starts followed with all their order parameters. A chimera ends with two or more ordered domains."""

from typing import Any

import numpy as np
import pandas as pd

from metachron.analysis.phase_gradients import ordered_domains
from metachron.analysis.settle import CHECK_EVERY, CONVERGED_ORDER
from metachron.analysis.slices import off_lattice_start
from metachron.base.arrays import Array
from metachron.base.progress import progress
from metachron.base.seeds import generator
from metachron.carpet.carpet import Carpet
from metachron.carpet.model import Integrator
from metachron.carpet.state import State

_RECORDS = 400
_BATCHES = 8
_NEAR = 0.12  # in spacings of the allowed wave vectors


def _integrate(carpet: Carpet, integrator: Integrator, m: Array, cycles: int) -> list[dict[str, Array]]:
    integrator.load(np.arange(len(m)), State.unbent(np.array([off_lattice_start(carpet, one) for one in m])))
    records = min(_RECORDS, cycles // CHECK_EVERY)
    marks = np.linspace(0, cycles, records + 1).astype(int)
    times, orders, snapshots = [], [], []
    for record, gap in enumerate(progress(np.diff(marks, prepend=0), "records")):
        integrator.advance(int(gap))
        phases = integrator.states.phases[: len(m)]
        times.append(integrator.times[: len(m)])
        orders.append(carpet.zone.order_parameters(phases).astype(np.float32))
        snapshots += [phases] * [0, records // 2, records].count(record)
    domains = np.array([ordered_domains(carpet.regular, end) for end in snapshots[-1]])
    chimera = (domains >= 2) & (orders[-1].max(axis=1) < CONVERGED_ORDER)
    series = {"times": times, "orders": orders, "snapshots": snapshots}
    result = {name: np.swapaxes(np.array(values), 0, 1) for name, values in series.items()}
    result |= {"m": m, "chimera": chimera, "domains": domains}
    return [{name: values[row] for name, values in result.items()} for row in range(len(m))]


def find_chimeras(
    carpet: Carpet, start: Array, slice_ends: pd.DataFrame, cycles: int, near: Array | None = None
) -> dict[str, Any]:
    """Follow m = `start` and, if that gives no chimera, also return the first that further starts give.

    The rest of the first batch lies around m = `near`, if that is given. Then come the slice's unconverged starts, the
    least ordered first. Chimeras are rare even among those.
    Arrays run over the one or two trajectories: m, chimera, domains, times (T0), orders (time, wave), and snapshots
    of the phases at the start, the middle and the end.
    """
    integrator = carpet.integrator()
    unsettled = slice_ends[~slice_ends["converged"]].sort_values("order", kind="stable")
    around = np.empty((0, 2))
    if near is not None:
        reach = _NEAR * 2 * np.pi / carpet.regular.length_um
        around = near + generator(0, "chimera").uniform(-reach, reach, (integrator.capacity - 1, 2))
    m = np.vstack([start, around, unsettled[["mx_per_um", "my_per_um"]].to_numpy()])[: _BATCHES * integrator.capacity]
    shown: list[dict[str, Array]] = []
    for first in range(0, len(m), integrator.capacity):
        batch = _integrate(carpet, integrator, m[first : first + integrator.capacity], cycles)
        shown += [row for number, row in enumerate(batch, first) if number == 0 or row["chimera"]]
        if shown[-1]["chimera"]:
            break
    shown = shown[: 1 if shown[0]["chimera"] else 2]
    return {name: np.array([row[name] for row in shown]) for name in shown[0]} | {"followed": first + len(batch)}

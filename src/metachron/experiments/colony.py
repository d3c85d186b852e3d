"""A Volvox colony, with the beat, the stiffness and the efficiency of the pair. Each cell is one filament."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from metachron.carpet.carpet import Carpet
from metachron.experiments import measured
from metachron.experiments.cases import GRADIENTS
from metachron.experiments.measured import COLONY, Measured
from metachron.experiments.pairs import flagellum, volvox
from metachron.geometry.sphere import Sphere

AREA_OF_A_CELL_UM2 = 260.0  # an assumption, which puts the cells about 17 µm apart
_ONE_WAVE = 2  # the k at which one wave spans the colony from pole to pole. A smaller one is a mere lag.

_NAMES = {"even": "one frequency", "front-faster": "front 5 % faster", "rear-faster": "rear 5 % faster"}


def colony(case: str, cells: int, efficiency: float) -> Carpet:
    body, gradient = case.split("_")
    sphere = Sphere(
        np.sqrt(cells * AREA_OF_A_CELL_UM2 / (4 * np.pi)),
        cells,
        measured.COLONY_STROKE_DEG,
        free=body == "free",
        frequencies=lambda latitude_deg: 1 + GRADIENTS[gradient] * latitude_deg / 180,
    )
    return Carpet(sphere, volvox(), mechanics=flagellum(efficiency))


def _found(run: dict[Any, Any]) -> str:
    wave = {"none": "no steady wave", "in-phase": "in phase"}.get(run["kind"])
    numbers = f"k = {run['meridional_wave_number']:.1f} and m = {run['azimuthal_wave_number']:.0f}"
    return f"{wave or run['kind'] + ' with ' + numbers}, at an order of {run['order']:.2f}"


def rows(runs: pd.DataFrame) -> Iterator[dict[str, Any]]:
    """From a row of measures for each start of each `case`. The wave was seen on held colonies."""
    for case, starts in runs.groupby("case", sort=False):
        body, gradient = str(case).split("_")
        quantity = f"a whole symplectic wave: {body}, {_NAMES[gradient]}"
        seen = Measured(COLONY, quantity, 1, "", measured.PEDLEY, kind="share")
        item = seen if body == "held" else Measured(COLONY, quantity, kind="share")
        is_seen = (starts["kind"] == "symplectic") & (starts["meridional_wave_number"] >= _ONE_WAVE)
        if starts["out_of_range"].any():
            yield item.beside(np.nan, note="The flagella left the range in which the model holds.")
            continue
        ends = "; ".join(map(_found, starts.to_dict("records")))
        note = (
            f"With {starts['cilia'].iloc[0]} cells, the starts end as: {ends}. "
            f"The drive is cut back up to {starts['bend_limited'].max():.0%} of the time."
        )
        yield item.beside(is_seen.mean(), note=note)
    free = runs[runs["case"].str.startswith("free") & (runs["out_of_range"] == 0)]
    note = "The mean and the spread of the free colonies."
    for column, (name, unit) in {
        "net_speed_um_per_s": ("swimming speed", "µm/s"),
        "net_spin_rad_per_s": ("spin", "rad/s"),
    }.items():
        yield Measured(COLONY, name, unit=unit).beside(free[column].mean(), free[column].std(), note)

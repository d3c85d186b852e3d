"""The means of each kind of cilium in a mixed tissue or sphere."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from metachron.analysis.fluid.averages import Averages
from metachron.analysis.fluid.means import NOT_GIVEN, Estimate
from metachron.analysis.fluid.recording import OF_A_KIND
from metachron.analysis.fluid.transport import piconewtons, picowatts
from metachron.analysis.fluid.words import Numbers
from metachron.base.arrays import Array
from metachron.geometry.kinds import IMMOTILE, kinds_in

LABELS = ["beat", "cilia", "share", "length_um"]


def _of_kind(averages: Averages, chosen: Array, sums: Array) -> dict[str, Estimate]:
    """From which cilia are `chosen`, and the `sums` (cells, OF_A_KIND) over them."""
    cilia, count = averages.cilia, int(chosen.sum())
    cells = dict(zip(OF_A_KIND, sums.T / count, strict=True))
    numerical = {name: averages.numerical_error(series) for name, series in cells.items()}
    cells["frequency"] = averages.frequency_cells(chosen)
    if not averages.window.repeats and cilia.is_motile[chosen].any():
        numerical["frequency"] = averages.error_of_frequency(float(cells["frequency"].mean()), chosen)
    means, plane = averages.window.means(cells, numerical), cilia.surface.plane
    units = {"power_per_cilium_pw": ("power", picowatts(cilia))}
    if plane is not None and plane.tissue.wall:
        units["stroke_flux_um3_per_s"] = "moment", 1e3 * cilia.mechanics.omega0 / np.pi
    else:
        units["stroke_force_pn"] = "force", piconewtons(cilia)

    def estimate(name: str, unit: float) -> Estimate:
        return means.estimate(lambda values: unit * values[name])

    found = {name: estimate(*source) if averages.window.has_mean else NOT_GIVEN for name, source in units.items()}
    stalled = Estimate(float(averages.stalled[chosen].mean()), 0.0)
    return {"frequency_hz": estimate("frequency", cilia.mechanics.frequency_hz), "stalled": stalled} | found


def kind_rows(averages: Averages) -> pd.DataFrame:
    """A row for each kind of cilium, and none if all are of one kind."""
    kinds, rows = kinds_in(averages.cilia.placement), []
    if len(kinds) < 2:
        return pd.DataFrame(columns=LABELS)
    sums = averages.window.cells(averages.recording.times, averages.recording.of_kinds)
    for number, (name, chosen) in enumerate(kinds.items()):
        row = dict(
            zip(LABELS, (name, chosen.sum(), chosen.mean(), averages.cilia.lengths_um[chosen].mean()), strict=True)
        )
        for measure, (value, error) in _of_kind(averages, chosen, sums[:, number]).items():
            row |= {measure: value, f"{measure}_error": error}
        rows.append(row)
    return pd.DataFrame(rows)


def _kind_in_words(row: Mapping[Any, Any], in_flow: bool) -> str:
    numbers = Numbers.of_row(row)
    size = f"({row['share']:.0%} of all, {row['length_um']:.3g} µm long)"
    who, s = ("The one {}cilium{}", "s") if row["cilia"] == 1 else (f"The {row['cilia']:,} {{}}cilia{{}}", "")
    if "stroke_flux_um3_per_s" in numbers:
        effect = f"adds {numbers.stated('stroke_flux_um3_per_s')} µm³/s to the flux along its stroke"
    elif "stroke_force_pn" in numbers:
        effect = f"pushes the fluid along its stroke with {numbers.stated('stroke_force_pn')} pN"
    else:
        effect = "has no mean effect in so short a run"
    effect += ", with its drag in the outside flow" * in_flow
    if row["beat"] == IMMOTILE:
        return f"{who.format('immotile ', '')} {size} stand{s} in the mean shape. On average, each {effect}."
    stalled = f", and {row['stalled']:.0%} of them have stalled" if row["stalled"] else ""
    order = f" Their local order is {row['local_order']:.2f}." if "local_order" in numbers else ""
    power = f"gives {numbers.stated('power_per_cilium_pw')} pW and " if "power_per_cilium_pw" in numbers else ""
    return (
        f"{who.format('', ' with the beat ' + repr(row['beat']))} {size} beat{s} at "
        f"{numbers.stated('frequency_hz')} Hz{stalled}. On average, each {power}{effect}.{order}"
    )


def kinds_in_words(table: pd.DataFrame, in_flow: bool) -> Iterator[str]:
    return (_kind_in_words(row, in_flow) for row in table.to_dict("records"))

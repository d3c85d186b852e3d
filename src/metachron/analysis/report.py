"""The tables of a run on a lattice, in words."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from metachron.analysis.basins import dominant_row
from metachron.analysis.packing import densest
from metachron.analysis.settle import COHERENT_ORDER, ENTRAINED_SHARE
from metachron.base.display import edits_in_words
from metachron.carpet.mechanics import Mechanics
from metachron.geometry.sites import LatticeSites
from metachron.measures.naming import either_kind
from metachron.measures.words import CAVEATS, heading

OPEN_EDGES = (
    "With open edges, a wave is named after the nearest one that would fit a periodic box, so its length and direction "
    "are rough. The target waves gives the local wave vectors themselves."
)
_LISTED_POINTS = 12  # of a map. A larger one is summed up by kind.
_WITH_DEFECTS = (
    "Vacancies and unequal frequencies distort a wave, so with them a start counts if its order ends over "
    f"{COHERENT_ORDER:.2f} and over chance, and {ENTRAINED_SHARE:.0%} of its cilia keep step."
)


def wave_in_words(row: Any) -> str:
    label = f"({int(row['n1'])}, {int(row['n2'])})"
    if row["kind"] == "in-phase":
        return f"{label}, in-phase beating"
    return f"{label}, {row['kind']}, with a wavelength of {row['wavelength_um']:.1f} µm, {heading(row)}"


def offset_in_words(offset_um: Any) -> str:
    """It stands for its opposite too."""
    return f"±({', '.join(f'{round(part, 6):z.3g}' for part in offset_um)})"


def place_in_words(row: Mapping[Any, Any]) -> str:
    """Of a point of a scan."""
    second = f" and {row['second_key']} {row['second_value']:g}" if "second_key" in row else ""
    return f"{row['key']} {row['value']:g}{second}" + (f" ({row['series']})" if "series" in row else "")


def _unstable(row: Any) -> str:
    """A start counts by its order at the end, which a weakly modulated wave can keep for ever."""
    words = " That plane wave is unstable, so those starts are passing it, or stay near it with a weak modulation."
    return words * bool(row.get("tau") == math.inf)


def _rivals(row: Any) -> str:
    if not (isinstance(row["rivals"], str) and row["rivals"]):
        return ""
    return f" Its lead over a wave that is {row['rivals']} is within chance, so these starts do not decide the kind."


def beat_in_words(beat: Mapping[str, Any], is_users: bool) -> Iterator[str]:
    yield (
        f"The beat is {beat['handedness']} as seen from above. The fit lies {beat['residual']:.1%} of the cilium's "
        "length from the input."
    )
    if edits := beat.get("edits"):
        yield f"That fit was then changed: {edits_in_words(edits)}."
    if is_users and "period" in beat:
        quality = f"; its quality factor is about {beat['quality_factor']:.0f}" if beat["quality_factor"] else ""
        yield f"Its mean period is {beat['period']:.4g}, in the units of the file's frames or times{quality}."


def sites_in_words(sites: LatticeSites, beat_hz: float) -> Iterator[str]:
    """Of a carpet that may have defects."""
    lattice, hertz = sites.lattice, beat_hz * sites.frequencies
    box = f"{'a periodic' if lattice.periodic else 'an open'} box of {' × '.join(map(str, lattice.size))}"
    beating = f"{hertz.min():.4g} to {hertz.max():.4g}" if np.ptp(hertz) else f"{hertz[0]:.4g}"
    yield f"{sites.count} cilia stand on the {lattice.count} lattice points of {box}."
    yield f"Alone in water, they would beat at {beating} Hz."
    if lattice.dimension == 1:
        yield CAVEATS["along the row only"]


def _unfinished(ends: pd.DataFrame) -> str:
    """Of starts of which none has converged."""
    text = f"They end at a median order of {ends['order'].median():.2f}."
    if (ordered := ends[ends["order"] > COHERENT_ORDER]).empty:
        return f"{text} The target coupling looks for the reason."
    if ordered["has_defects"].any() and ordered["entrained"].median() < ENTRAINED_SHARE:
        return f"{text} But the cilia do not share one frequency: only {ordered['entrained'].median():.0%} keep step."
    n1, n2 = ordered.groupby(["n1", "n2"]).size().idxmax()
    return (
        f"{text} But {len(ordered)} of them end over {COHERENT_ORDER:.2f}, most often near the wave ({n1}, {n2}). "
        "A longer run, with a higher basins.max_cycles, may take them there."
    )


def basins_in_words(
    basins: pd.DataFrame, waves: pd.DataFrame | None, ends: pd.DataFrame, mechanics: Mechanics
) -> Iterator[str]:
    starts = len(ends)
    row = dominant_row(basins, starts, waves)
    if not row["fraction"]:
        yield f"No wave dominates: none of {starts} random starts reached one. {_unfinished(ends)}"
        return
    yield f"The dominant wave is {wave_in_words(row)}."
    share = f"{row['fraction']:.0%} ± {row['error']:.0%} of" if row["error"] else "All"
    share += f" {starts} random starts reach it."
    if math.isfinite(row.get("tau", math.inf)):
        beats, seconds = row["tau"] / mechanics.lone_period, row["tau"] / mechanics.frequency_hz
        share += f" Its relaxation time is {beats:.0f} beats ({seconds:.3g} s)."
    yield share + _unstable(row) + _rivals(row)
    if ends["has_defects"].any():
        slipping = " In the others, phase differences still change, as they do where a cilium slips." * bool(
            row["locked"] < 1
        )
        yield (
            f"{_WITH_DEFECTS} Those that reach the dominant wave have a median order of {row['order']:.2f}, and "
            f"{row['locked']:.0%} of them are phase-locked.{slipping}"
        )


def reach_in_words(table: pd.DataFrame) -> Iterator[str]:
    for name, row in zip(("With the cut-off", "Without it"), table.to_dict("records"), strict=True):
        winner = "none reaches one"
        if row["fraction"]:
            winner = f"{row['fraction']:.0%} ± {row['error']:.0%} reach {wave_in_words(row)}"
        line = f"{name}, {row['stable']} waves are stable, and of {row['trajectories']} starts {winner}.{_rivals(row)}"
        if not math.isnan(row["exponent_large"]):
            line += f" In large boxes of the side L, the relaxation time grows as L^{row['exponent_large']:.2f}."
        yield line


def point_in_words(row: Mapping[Any, Any]) -> str:
    if isinstance(row.get("refused"), str):
        return f"there is no result. {row['refused']}"
    if not row["fraction"]:
        return f"no start reaches a wave, and the median order is {row['median_order']:.2f}."
    return (
        f"{row['fraction']:.0%} of {row['trajectories']:.0f} starts reach {wave_in_words(row)}."
        + _unstable(row)
        + _rivals(row)
    )


def _map_in_words(table: pd.DataFrame) -> Iterator[str]:
    found, refused = table[table["fraction"] > 0], table[table["refused"].notna()]
    yield (
        f"The map has {len(table)} points. At {len(found)} of them some start reaches a wave, and at "
        f"{(found['fraction'] > 0.5).sum()} most starts reach the same one."
    )
    for kind in found["kind"].value_counts().index:
        rows = found[found["kind"] == kind]
        best = rows.loc[rows["fraction"].idxmax()].to_dict()
        yield (
            f"The dominant wave is {kind} at {len(rows)} point{'s' * (len(rows) > 1)}. Its share is largest at "
            f"{place_in_words(best)}, where {point_in_words(best)}"
        )
    if close := int(found["rivals"].notna().sum()):
        yield f"At {close} of the {len(found)}, the lead over a wave of another kind is within chance."
    if len(refused):
        first = refused.iloc[0].to_dict()
        example = f"At {place_in_words(first)}, for example, {point_in_words(first)}"
        yield f"{len(refused)} points are outside the model's range. {example}"


def scan_in_words(table: pd.DataFrame) -> Iterator[str]:
    if "second_key" in table and len(table) > _LISTED_POINTS:
        yield from _map_in_words(table)
    else:
        yield from (f"At {place_in_words(row)}, {point_in_words(row)}" for row in table.to_dict("records"))
    if (table["has_defects"].astype(str) == "True").any():
        yield f"{_WITH_DEFECTS} At any points without them, the test is stricter."


def packing_in_words(table: pd.DataFrame) -> str:
    best = densest(table)
    kinds = either_kind(best["kind"])
    return f"The plane wave that packs cilia most densely, {best['spacing_um'].min():.1f} µm apart, is {kinds}."


def claims_in_words(claims: pd.DataFrame) -> Iterator[str]:
    verdicts = claims["holds"].astype(str)
    held, failed = claims[verdicts == "True"], claims[verdicts == "False"]
    if len(held) + len(failed):
        judged = pd.concat([held, failed]).groupby("source", sort=False).size()
        parts = [f"{(held['source'] == source).sum()} of {count} from {source}" for source, count in judged.items()]
        by_source = f" Those are {', and '.join(parts)}." * (len(parts) > 1)
        yield f"{len(held)} of the {len(held) + len(failed)} published claims that apply hold.{by_source}"
    for _, claim in failed.iterrows():
        ours = "no value" if math.isnan(claim["ours"]) else f"{claim['ours']:.4g}"
        yield (
            f"One that does not hold is this: {claim['claim']}. We find {ours}, against the published "
            f"{claim['published']:g}."
        )

"""What a run found, in words. It reads only results that are current."""

import math
import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from metachron.files.stored import read_json
from metachron.pipeline import build, keys
from metachron.pipeline.config import Config
from metachron.pipeline.plan import Plan
from metachron.pipeline.records import Ledger


@dataclass(frozen=True)
class _Results:
    plan: Plan
    ledger: Ledger

    def get(self, name: str) -> Any:
        """A table or the values of a JSON file; None unless the file is current."""
        import pandas as pd

        path = Path(self.plan.folder, name)
        if not self.ledger.is_current(path):
            return None
        return pd.read_csv(path) if path.suffix == ".csv" else read_json(path)


def _wave_in_words(row: Any) -> str:
    label = f"({int(row['n1'])}, {int(row['n2'])})"
    if row["kind"] == "in-phase":
        return f"{label}, in-phase beating"
    side = "left" if row["direction_deg"] > 0 else "right"
    return (
        f"{label}, {row['kind']}, with a wavelength of {row['wavelength_um']:.1f} µm, travelling "
        f"{abs(row['direction_deg']):.0f}° to the {side} of the effective stroke"
    )


def _beat(results: _Results) -> Iterator[str]:
    if (beat := results.get("beat/beat.json")) is not None:
        yield f"The beat is {beat['handedness']}, and fits its input to {beat['residual']:.1%} of its length."
        if results.plan.config.beat.path and "period" in beat:
            quality = f"; its quality factor is about {beat['quality_factor']:.0f}" if beat["quality_factor"] else ""
            yield f"Its mean period is {beat['period']:.4g}, in the units of the frame numbers{quality}."


def _waves(results: _Results) -> Iterator[str]:
    from metachron.analysis.basins import dominant_row

    waves, basins = results.get("waves/waves.csv"), results.get("basins/basins.csv")
    if waves is not None:
        yield f"{waves['stable'].sum()} of the {len(waves)} waves are stable."
    if basins is None:
        return
    starts = results.plan.config.basins.trajectories
    row = dominant_row(basins, starts, waves)
    if not row["fraction"]:
        yield f"No wave dominates: none of {starts} random starts reached one."
        return
    yield f"The dominant wave is {_wave_in_words(row)}."
    share = f"{row['fraction']:.0%} ± {row['error']:.0%} of {starts} random starts reach it."
    if math.isfinite(row.get("tau", math.inf)):
        seconds = row["tau"] / results.plan.config.beat.frequency_hz
        share += f" Its relaxation time is {row['tau']:.0f} beats ({seconds:.3g} s)."
    yield share


def _check(results: _Results) -> Iterator[str]:
    if (check := results.get("reach/check.json")) is None:
        return
    if "not_checked" in check:
        yield f"Nothing was checked without the cut-off: {check['not_checked']}"
        return
    lattice, wave, nearest = results.plan.config.lattice, check["wave"], check["nearest_stable"]
    cell = " × ".join(map(str, check["size"]))
    where = "" if (check["size"], "periodic") == (lattice.size, lattice.boundary) else f", on a periodic {cell} cell,"
    if wave["stable"]:
        yield f"Without the cut-off{where} this wave stays stable, and relaxes in {wave['tau']:.0f} beats."
        return
    yield (
        f"Without the cut-off{where} this wave is unstable: it grows by {wave['max_exponent']:.2g} a beat. "
        + (
            f"The nearest stable wave is {_wave_in_words(nearest)}."
            if nearest
            else f"So are the {check['searched']} nearest."
        )
        + " The target reach tells more."
    )


def _reach(results: _Results) -> Iterator[str]:
    if (table := results.get("reach/reach.csv")) is None:
        return
    for name, row in zip(("With the cut-off", "Without it"), table.to_dict("records"), strict=True):
        winner = (
            f"{row['fraction']:.0%} ± {row['error']:.0%} reach {_wave_in_words(row)}"
            if row["fraction"]
            else "none reaches one"
        )
        growth = (
            ""
            if math.isnan(row["exponent_large"])
            else f" At the largest sizes τ grows as L^{row['exponent_large']:.2f}."
        )
        yield f"{name}, {row['stable']} waves are stable, and of {row['trajectories']} starts {winner}.{growth}"


def _tissue(results: _Results) -> Iterator[str]:
    from metachron.analysis.tissue.report import tissue_in_words

    table, starts, checks = (results.get(f"tissue/{name}.csv") for name in ("tissue", "starts", "checks"))
    if table is None or starts is None or checks is None:
        return
    config = results.plan.config
    yield from tissue_in_words(table, starts, checks, results.get("tissue/smoothing.json"))
    if config.tissue.start != "random":
        yield _fate_of_start(config, starts)
    if not config.tissue.path:
        yield from _unchecked(config, table.set_index("measure").loc["wavelength_um", "mean"])


def _fate_of_start(config: Config, starts: Any) -> str:
    from metachron.analysis.tissue.starts import is_same_wave
    from metachron.geometry.tissue import Tissue
    from metachron.pipeline.inputs import layout, start_wave

    tissue = Tissue.of(layout(config))
    with warnings.catch_warnings(action="ignore"):  # its jobs have given them
        k = start_wave(config, tissue)
    assert k is not None
    kept = sum(is_same_wave(tissue, k, row) for row in starts.to_dict("records"))
    verdict = "stable over this time" if kept == len(starts) else "not stable"
    return f"The wave of tissue.start is {verdict}: {kept} of {len(starts)} starts kept it, to within a tenth."


def _unchecked(config: Config, wavelength_um: float) -> Iterator[str]:
    """What a lattice's answer may rest on, and the command that checks it."""
    lattice, made = build.lattice(config), build.tissue_checks(config)
    if "size" not in made:
        fits = (
            "" if math.isnan(wavelength_um) else f" {lattice.length_um / wavelength_um:.1f} wavelengths fit along it."
        )
        sides = [max(lattice.size), *build.larger_size([max(lattice.size)])]
        yield (
            f"No other size of the lattice was tried, and the answer may rest on it.{fits} To check, run the target "
            f"scan with `--config scan.key=lattice.size scan.values=[{sides[0]},{sides[1]}]`."
        )
    if "edges" not in made:
        yield (
            f"Only {lattice.boundary} edges were tried, and they can make or break a wave. To check, run again with "
            "`--config tissue.checks=[edges]`."
        )


def _scan(results: _Results) -> Iterator[str]:
    from metachron.analysis.tissue.report import scan_in_words

    if (table := results.get("scan/scan.csv")) is not None and "local_order" in table:
        yield from scan_in_words(table)


def _packing(results: _Results) -> Iterator[str]:
    if (table := results.get("packing/packing.csv")) is not None:
        best = table.loc[table["spacing_um"].idxmin()]
        yield f"The plane wave that packs cilia most densely, {best['spacing_um']:.1f} µm apart, is {best['kind']}."


def _disorder(results: _Results) -> Iterator[str]:
    if (found := results.get("disorder/threshold.json")) is not None and found["threshold"] is not None:
        yield f"Half of the carpets lose synchrony at a frequency spread of {found['threshold']:.2%}."


def _claims(results: _Results) -> Iterator[str]:
    if (claims := results.get("validation/validation.csv")) is None:
        return
    held, failed = (claims[claims["holds"].astype(str) == verdict] for verdict in ("True", "False"))
    if len(held) + len(failed):
        yield f"{len(held)} of the {len(held) + len(failed)} published claims that apply hold."
    for _, claim in failed.iterrows():
        ours = "no value" if math.isnan(claim["ours"]) else f"{claim['ours']:.4g}"
        yield f"Does not hold: {claim['claim']}: {ours}, against {claim['published']:g}."


def _warnings(results: _Results) -> Iterator[str]:
    ledger, folder = results.ledger, results.plan.folder
    said = [text for path, record in ledger.records.items() if ledger.holds(path) for text in record.warnings]
    yield from (f"Warning: {text}" for text in dict.fromkeys(said))
    yield from (f"Note: {text}" for text in keys.notes(results.plan.given))
    if outdated := ledger.outdated(Path(folder)):
        where = ", ".join(sorted({f"{file.relative_to(folder).parts[0]}/" for file in outdated}))
        yield f"Warning: files in {where} are from an earlier config or version. provenance.json lists them."


def _figures(results: _Results) -> Iterator[str]:
    folder = Path(results.plan.folder, "figures")
    names = sorted({path.stem for path in folder.glob("*") if results.ledger.is_current(path)})
    if names:
        yield f"Figures are in {folder.as_posix()}: {', '.join(names)}."


def summary(plan: Plan, ledger: Ledger, succeeded: bool) -> str:
    results = _Results(plan, ledger)
    lines = [] if succeeded else ["The run stopped with an error: see logs/. This is what it had finished."]
    for section in (_beat, _waves, _check, _reach, _tissue, _scan, _packing, _disorder, _claims, _warnings, _figures):
        lines += section(results)
    # Markdown takes < as the start of a tag, and warnings may quote a user's text.
    return f"# Summary of {plan.folder}\n\n" + "".join(f"- {line}\n".replace("<", "\\<") for line in lines)

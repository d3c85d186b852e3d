"""What a run found, in words. It reads only results that are current."""

import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from metachron.geometry.fitting import sites_of
from metachron.geometry.layout import placement_of
from metachron.pipeline import build, inputs
from metachron.pipeline.conditions_summary import conditions_in_words
from metachron.pipeline.plan import Plan
from metachron.pipeline.records import Ledger, job_name
from metachron.pipeline.results import (
    NOT_VARIED,
    TO_CHECK,
    Results,
    kinds_in_words,
    missing_checks,
    random_layout_in_words,
    scales_in_words,
)


def _features(table: Any) -> Iterator[str]:
    from metachron.beat.features import Features

    for name, rows in table.groupby("beat", sort=False):
        values, errors = (dict(zip(rows["measure"], rows[column], strict=True)) for column in ("value", "error"))
        lines = list(Features(values, errors, int(rows["cycles"].iloc[0])).in_words())
        yield from lines if table["beat"].nunique() == 1 else [f"The beat {name!r}: {' '.join(lines)}"]


def _set_up(results: Results) -> Iterator[str]:
    """The beat, and for a lattice its neighbours, its defects and any approximation."""
    from metachron.analysis import check_words, report
    from metachron.friction.stored import load_friction

    plan, config = results.plan, results.plan.config
    if (beat := results.get("beat/beat.json")) is not None:
        lines = report.beat_in_words(beat, is_users=bool(config.beat.path))
        yield from (
            [f"Before any condition changes it: {' '.join(lines)}"] if results.has("compare/compare.csv") else lines
        )
    if (features := results.get("beat/features.csv")) is not None:
        yield from _features(features)
    if plan.makes("friction") and results.has("friction/table.json"):
        folder = Path(plan.folder, "friction")
        candidates = load_friction(folder / "candidates") if results.has("friction/candidates/table.json") else None
        yield check_words.neighbours_in_words(load_friction(folder), candidates)
    if plan.has_defects and results.has("basins/basins.csv", "waves/local.csv"):
        with inputs.without_warnings():
            sites = sites_of(inputs.sites(config))
        yield from report.sites_in_words(sites, config.beat.frequency_hz)
    predictions = "waves/waves.csv", "waves/local.csv", "basins/basins.csv", "scan/scan.csv", "reach/reach.csv"
    if not plan.is_exact and results.has(*predictions, "infinite/infinite.csv", "compare/compare.csv"):
        yield check_words.APPROXIMATION.format(plan.model.exact.name)


def _lattice(results: Results) -> Iterator[str]:
    from metachron.analysis import check_words, report

    config, waves = results.plan.config, results.get("waves/waves.csv")
    mechanics = build.mechanics(config)
    own_size = list(build.lattice(config).size) if results.plan.periodic else None
    if waves is not None:
        yield f"{waves['stable'].sum()} of the {len(waves)} waves are stable."
    basins, ends = results.get("basins/basins.csv"), results.get("basins/trajectories.csv")
    if basins is not None and ends is not None:
        yield from report.basins_in_words(basins, waves, ends, mechanics)
        yield from random_layout_in_words([config])
        if len(basins) and (config.tissue.boundary if config.tissue.path else config.lattice.boundary) == "open":
            yield report.OPEN_EDGES
    yield from check_words.checks_in_words(results.get("reach/check.json") or {}, own_size, mechanics.lone_period)
    yield from check_words.verdicts_in_words(results.get("reach/verdicts.json") or {}, own_size)
    neighbours, removals = results.get("coupling/neighbours.csv"), results.get("coupling/removals.csv")
    if neighbours is not None and removals is not None and basins is not None:
        from metachron.analysis.interaction_words import coupling_in_words

        yield from coupling_in_words(neighbours, removals, basins)
    if (reach := results.get("reach/reach.csv")) is not None:
        yield from report.reach_in_words(reach)
    if (scan := results.get("scan/scan.csv")) is not None and "fraction" in scan:
        yield from report.scan_in_words(scan)
    if (checks := results.get("scan/checks.csv")) is not None:
        yield from check_words.scan_checks_in_words(checks)
    if (packing := results.get("packing/packing.csv")) is not None:
        yield report.packing_in_words(packing)
    if (disorder := results.get("disorder/threshold.json")) is not None and disorder["threshold"] is not None:
        yield (
            "Half of the carpets lose synchrony when the cilia's own frequencies scatter by "
            f"{disorder['threshold']:.2%} of their mean."
        )
    if (claims := results.get("validation/validation.csv")) is not None:
        yield from report.claims_in_words(claims)


def _scan_of_tissue(results: Results) -> Iterator[str]:
    from metachron.analysis.tissue import report
    from metachron.analysis.tissue.report import NO_DIAGNOSIS, is_about_defects

    scan = results.get("scan/scan.csv")
    if scan is not None and "local_order" in scan:
        yield from report.scan_in_words(scan)
    elif scan is not None and "power_pw" in scan:
        yield from report.imposed_scan_in_words(scan)
    if scan is not None and "power_pw" in scan:
        yield from random_layout_in_words(list(results.plan.scan.values()))
        if is_about_defects(scan):
            yield NO_DIAGNOSIS


def _tissue(results: Results) -> Iterator[str]:
    from metachron.analysis.tissue import report, statements, tables

    plan, config = results.plan, results.plan.config
    table, starts, checks = (results.get(f"tissue/{name}.csv") for name in ("tissue", "starts", "checks"))
    if table is None or starts is None or checks is None:
        return
    yield from report.tissue_in_words(table, starts, checks, results.get("tissue/smoothing.json"))
    if (starts["state"] == tables.OUT_OF_RANGE_STATE).any():
        return
    yield from kinds_in_words(results, "tissue")
    yield from random_layout_in_words([config])
    if config.tissue.start != "random" and not plan.predicts:
        with inputs.without_warnings():
            placement = placement_of(inputs.layout(config))
            wave = inputs.pattern("tissue.start", config.tissue.start, placement)
        yield report.fate_of_start(placement, wave, starts)
    if len(checks):
        yield from statements.in_words(statements.survival(starts, checks))
    yield from _unchecked(plan, table.set_index("measure").loc["wavelength_um", "mean"])


def _unchecked(plan: Plan, wavelength_um: float) -> Iterator[str]:
    """What the answer may rest on, and the command that checks it."""
    if not (missing := missing_checks(plan.config)):
        return
    line = NOT_VARIED.format(", the ".join(missing))
    if plan.on_lattice and "size" in missing and not math.isnan(wavelength_um):
        line += f" {build.lattice(plan.config).length_um / wavelength_um:.1f} wavelengths fit along the lattice."
    yield f"{line} {TO_CHECK}"


def _fluid(results: Results) -> Iterator[str]:
    from metachron.analysis.fluid import words

    config, table, starts = results.plan.config, results.get("imposed/imposed.csv"), results.get("imposed/starts.csv")
    if table is not None and starts is not None:
        draws = f" and over {len(starts)} draws of the phases" if len(starts) > 1 else ""
        yield f"The beating is imposed. Each value is a mean over time{draws}, with its standard error."
        numbers = words.numbers_of_starts(table, starts)
        yield from words.beating_in_words(numbers.values, numbers.errors)
        yield from kinds_in_words(results, "imposed")
        yield from random_layout_in_words([config])
        if (finer := results.get("imposed/resolution.csv")) is not None:
            yield words.resolution_in_words(finer)
    if (feeding := results.get("feeding/feeding.csv")) is not None:
        from metachron.analysis.fluid.feeding import Feeding

        yield from Feeding.of_table(feeding).in_words()
        if config.tissue.imposed in (None, "random"):
            yield f"The feeding is that of the first {'draw' if config.tissue.imposed else 'start'} alone."
    if (waves := results.get("pumping/imposed.csv")) is not None:
        yield from words.wave_map_in_words(waves)
    if (profile := results.get("fields/profile.csv")) is not None:
        yield words.fields_in_words(profile, is_free=not results.plan.imposes)
    if build.swims(config) and config.flow.speed_um_per_s:
        yield words.CARRIED
    if (ranges := results.get("locking/locking.csv")) is not None:
        from metachron.analysis.locking_words import locking_in_words

        yield from locking_in_words(ranges)
    if (rows := results.get("experiments/experiments.csv")) is not None:
        from metachron.experiments.table import in_words

        yield from in_words(rows)


def _video(results: Results) -> Iterator[str]:
    from metachron.video.words import calibration_in_words, comparison_in_words, recordings_in_words, video_in_words

    if (recordings := results.get("video/recordings.csv")) is not None:
        yield from recordings_in_words(recordings.to_dict("records"))
    video, film = results.get("video/summary.json"), results.get("film/summary.json")
    for name, found in (("In the video", video), ("In the film of the simulated tissue", film)):
        if found is not None:
            yield from video_in_words(found, name)
    if (calibration := results.get("video/calibration.json")) is not None and not results.plan.imposes:
        yield calibration_in_words(calibration)
    starts = results.get("tissue/starts.csv")
    if film is not None and film["wave"] == "travelling" and starts is not None and starts["kind"].iloc[0] == "none":
        yield "The filmed cilia's own phases show no wave, so take the film's for the sweep of a few cilia."
    if video is not None and film is not None:
        yield comparison_in_words(video, film)


def _remarks(results: Results) -> Iterator[str]:
    folder = Path(results.plan.folder)
    yield from (f"Warning: {text}" for text in results.messages("warnings") + results.plan.scales.doubts())
    if touched := [job_name(path) for path, record in results.ledger.current().items() if record.touched]:
        yield (
            f"Warning: --touch marked the results of {', '.join(touched)} as up to date, although their settings, code "
            "or inputs had changed. They were not computed again. To compute them, run with --forceall."
        )
    yield from (f"Note: {text}" for text in results.plan.notes())
    if outdated := results.ledger.outdated(folder):
        where = ", ".join(sorted({name.split("/")[0] + "/" for name in outdated}))
        yield f"Warning: files in {where} are from an earlier config or version. provenance.json lists them."
    files = {path: results.ledger.is_current(path) for path in folder.glob("figures/*")}
    stale = {path.stem for path, is_current in files.items() if not is_current}
    if figures := sorted({path.name if path.stem in stale else path.stem for path in files if files[path]}):
        yield f"Figures are in {folder.as_posix()}/figures: {', '.join(figures)}."


def summary(plan: Plan, ledger: Ledger, succeeded: bool) -> str:
    results = Results(plan, ledger)
    lines = [] if succeeded else ["The run was interrupted, or a job failed (see logs/). This is what it had finished."]
    lines += [
        *results.messages("accounts"),
        *scales_in_words(results),
        *_set_up(results),
        *_lattice(results),
        *_scan_of_tissue(results),
        *_tissue(results),
        *_fluid(results),
        *_video(results),
        *conditions_in_words(results),
        *_remarks(results),
    ]
    # Markdown takes < as the start of a tag, and warnings may quote a user's text.
    return f"# Summary of {plan.folder}\n\n" + "".join(f"- {line}\n".replace("<", "\\<") for line in lines)

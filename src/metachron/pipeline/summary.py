"""What a run found, in words. It reads only results that are current."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from metachron.files.stored import read_csv, read_json
from metachron.geometry.fitting import sites_of
from metachron.geometry.layout import placement_of
from metachron.pipeline import build, inputs
from metachron.pipeline.plan import Plan
from metachron.pipeline.records import Ledger, job_name


@dataclass(frozen=True)
class _Results:
    plan: Plan
    ledger: Ledger

    def has(self, *names: str) -> bool:
        """Whether any of these files is current."""
        return any(self.ledger.is_current(Path(self.plan.folder, name)) for name in names)

    def get(self, name: str) -> Any:
        """A table or the values of a JSON file; None unless the file is current."""
        path = Path(self.plan.folder, name)
        if not self.ledger.is_current(path):
            return None
        return read_csv(path) if path.suffix == ".csv" else read_json(path)

    def messages(self, what: str) -> list[str]:
        """The `warnings` or the `accounts` of the current jobs. Those of only some points of a scan name them."""
        folders: dict[str, set[Path]] = {}
        for path, record in self.ledger.current().items():
            for text in getattr(record, what):
                folders.setdefault(text, set()).add(path.parent.parent)
        points = list(map(Path, self.plan.scan))

        def place(found_in: set[Path]) -> str:
            values = ", ".join(point.name for point in points if point in found_in)
            return f"At {self.plan.config.scan.key} {values}: " if found_in < set(points) else ""

        return [place(found_in) + text for text, found_in in folders.items()]


def _scales(results: _Results) -> Iterator[str]:
    """Where the length and the frequency come from, if a result rests on them."""
    plan, made = results.plan, results.has
    in_use = {
        "beat.length_um": made("beat/beat.json", "pumping/waves.csv"),
        "beat.frequency_hz": made("beat/beat.json", "pumping/waves.csv", "basins/basins.csv") and not plan.predicts,
    }
    scanned = plan.config.scan.key if made("scan/scan.csv") else None
    yield from plan.scales.in_words([key for key, is_used in in_use.items() if is_used and key != scanned])


def _set_up(results: _Results) -> Iterator[str]:
    """The beat, and for a lattice its neighbours, its defects and any approximation."""
    from metachron.analysis import check_words, report
    from metachron.friction.stored import load_friction

    plan, config = results.plan, results.plan.config
    if (beat := results.get("beat/beat.json")) is not None:
        yield from report.beat_in_words(beat, is_users=bool(config.beat.path))
    if plan.makes("friction") and results.has("friction/table.json"):
        folder = Path(plan.folder, "friction")
        candidates = load_friction(folder / "candidates") if results.has("friction/candidates/table.json") else None
        yield check_words.neighbours_in_words(load_friction(folder), candidates)
    if plan.has_defects and results.has("basins/basins.csv", "waves/local.csv"):
        with inputs.without_warnings():
            sites = sites_of(inputs.sites(config))
        yield from report.sites_in_words(sites, config.beat.frequency_hz)
    predictions = "waves/waves.csv", "waves/local.csv", "basins/basins.csv", "scan/scan.csv", "reach/reach.csv"
    if not plan.is_exact and results.has(*predictions, "infinite/infinite.csv"):
        yield check_words.APPROXIMATION.format(plan.model.exact.name)


def _lattice(results: _Results) -> Iterator[str]:
    from metachron.analysis import check_words, report

    config, waves = results.plan.config, results.get("waves/waves.csv")
    mechanics = build.mechanics(config)
    own_size = list(build.lattice(config).size) if results.plan.periodic else None
    if waves is not None:
        yield f"{waves['stable'].sum()} of the {len(waves)} waves are stable."
    basins, ends = results.get("basins/basins.csv"), results.get("basins/trajectories.csv")
    if basins is not None and ends is not None:
        yield from report.basins_in_words(basins, waves, ends, mechanics)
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


def _scan_of_tissue(results: _Results) -> Iterator[str]:
    from metachron.analysis.tissue import report

    scan = results.get("scan/scan.csv")
    if scan is not None and "local_order" in scan:
        yield from report.scan_in_words(scan)
    elif scan is not None and "power_pw" in scan:
        yield from report.imposed_scan_in_words(scan)


def _tissue(results: _Results) -> Iterator[str]:
    from metachron.analysis.tissue import report, statements, tables

    plan, config = results.plan, results.plan.config
    table, starts, checks = (results.get(f"tissue/{name}.csv") for name in ("tissue", "starts", "checks"))
    if table is None or starts is None or checks is None:
        return
    yield from report.tissue_in_words(table, starts, checks, results.get("tissue/smoothing.json"))
    if (starts["state"] == tables.OUT_OF_RANGE_STATE).any():
        return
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
    made = build.tissue_checks(plan.config, plan.on_lattice)
    missing = [check for check in build.possible_checks(plan.config, plan.on_lattice) if check not in made]
    if not missing:
        return
    line = f"These were not varied, and the answer may rest on them: the {', the '.join(missing)}."
    if plan.on_lattice and "size" in missing and not math.isnan(wavelength_um):
        line += f" {build.lattice(plan.config).length_um / wavelength_um:.1f} wavelengths fit along the lattice."
    yield f"{line} To check them, run again with `--config tissue.checks=all`."


def _fluid(results: _Results) -> Iterator[str]:
    from metachron.analysis.fluid import words

    config, table, starts = results.plan.config, results.get("imposed/imposed.csv"), results.get("imposed/starts.csv")
    if table is not None and starts is not None:
        draws = f" and over {len(starts)} draws of the phases" if len(starts) > 1 else ""
        yield f"The beating is imposed. Each value is a mean over time{draws}, with its standard error."
        numbers = words.numbers_of_starts(table, starts)
        yield from words.beating_in_words(numbers.values, numbers.errors)
    if (waves := results.get("pumping/imposed.csv")) is not None:
        yield from words.wave_map_in_words(waves)
    if (profile := results.get("fields/profile.csv")) is not None:
        yield words.fields_in_words(profile, is_free=not results.plan.imposes)
    if results.plan.on_sphere and config.sphere.free and config.flow.speed_um_per_s:
        yield words.CARRIED
    if (ranges := results.get("locking/locking.csv")) is not None:
        from metachron.analysis.locking_words import locking_in_words

        yield from locking_in_words(ranges)
    if (rows := results.get("experiments/experiments.csv")) is not None:
        from metachron.experiments.table import in_words

        yield from in_words(rows)


def _video(results: _Results) -> Iterator[str]:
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


def _remarks(results: _Results) -> Iterator[str]:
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
    results = _Results(plan, ledger)
    lines = [] if succeeded else ["The run was interrupted, or a job failed (see logs/). This is what it had finished."]
    lines += [
        *results.messages("accounts"),
        *_scales(results),
        *_set_up(results),
        *_lattice(results),
        *_scan_of_tissue(results),
        *_tissue(results),
        *_fluid(results),
        *_video(results),
        *_remarks(results),
    ]
    # Markdown takes < as the start of a tag, and warnings may quote a user's text.
    return f"# Summary of {plan.folder}\n\n" + "".join(f"- {line}\n".replace("<", "\\<") for line in lines)

"""What the rules need to know about one run, so that they hold no logic. The wildcard `run` is a results folder."""

import json
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from snakemake.io import expand

from metachron.beat.series import Beat, load_beat
from metachron.carpet.manybody.options import is_dilute
from metachron.errors import InputError
from metachron.pipeline import build, costs, inputs, keys, scales, scans, variants
from metachron.pipeline.config import Config
from metachron.pipeline.fingerprints import Code
from metachron.pipeline.folders import Folders
from metachron.pipeline.loading import all_keys, subset, value_of
from metachron.pipeline.models import NEEDS, model_of
from metachron.pipeline.places import awaits_retrieval, retrieved_folder
from metachron.pipeline.recordings import recordings
from metachron.pipeline.records import JobSpec, Ledger
from metachron.pipeline.retrieve import DATASETS
from metachron.pipeline.scales import Scales


def _by_name(files: Any) -> dict[str, list[str]]:
    """A job's inputs or outputs. Retrieved data count as the user's files, which are watched by their content."""
    named = {name: [str(paths)] if isinstance(paths, str) else list(map(str, paths)) for name, paths in files.items()}
    named["unnamed"] = [str(path) for path in files if not any(path in paths for paths in named.values())]
    return {name: paths for name, paths in named.items() if paths and name != "retrieved"}


@inputs.without_warnings()
def _fitted_beat(config: Config) -> Beat:
    """What the job `digitize` will fit. The bundled beat stands in for the traces that it was fitted to."""
    from metachron.beat.sources import read_beat
    from metachron.beat.views import draw_views, drawn_traces

    beat, default = config.beat, Config().beat
    if awaits_retrieval(beat.path):
        return read_beat("paramecium", beat.length_um)
    drawn = None
    if (
        not beat.path
        and not build.is_stored_example(beat)
        and (beat.harmonics, beat.modes) != (default.harmonics, default.modes)
    ):
        drawn = drawn_traces(draw_views(read_beat(beat.example)), Path(f"the bundled beat {beat.example}"))
    return inputs.fitted_beat(config, drawn).beat


@dataclass(frozen=True)
class Settings:
    """A rule's script, scripts/<stage>.py, and the config keys that it may read."""

    plan: "Plan"
    stage: str
    keys: Callable[[Any], tuple[str, ...]]

    def _item(self, wildcards: Any) -> str:
        return "_".join(value for name, value in wildcards.items() if name != "run")

    def spec(self, wildcards: Any, input: Any, output: Any) -> JobSpec:
        config, wanted = self.plan.configs[wildcards.run], sorted(set(self.keys(wildcards)))
        return JobSpec(
            stage=self.stage,
            item=self._item(wildcards),
            folder=wildcards.run,
            scripts=str(self.plan.scripts),
            keys=wanted,
            settings=subset(config, wanted),
            files=list(keys.user_files(config, wanted).values()),
            inputs=_by_name(input),
            outputs=_by_name(output),
        )

    def __call__(self, wildcards: Any, input: Any, output: Any) -> str:
        """The file that tells the job all this. Snakemake does not track a parameter that is derived from `input`."""
        return str(self.spec(wildcards, input, output).write())

    def cost(self, wildcards: Any) -> costs.Cost:
        return self.plan.cost(wildcards.run, self.stage, self._item(wildcards))


class Plan:
    """`given` is the user's config. `config` is the same with its `scales`, and without keys that have no effect."""

    def __init__(self, given: Config, folder: str, scripts: Path) -> None:
        self.given, self.folder, self.scripts = given, folder, scripts
        points = scans.scan_points(given)
        conditions = variants.conditions_of(given)
        effective = keys.effective(given, points.values())
        self.scales = scales.scales_of(effective)
        self.config = self.scales.applied_to(effective)
        self.model = model_of(given)
        self.is_exact = self.model.is_exact
        self.has_defects = build.has_defects(self.config) and not self.model.may_touch
        self.periodic = given.lattice.boundary == "periodic" and not self.has_defects  # so that it has exact waves
        self._targets = self.model.targets(self.config)
        self.solves_stokes = self.makes("hydrodynamics")
        self.predicts = bool(given.video.path) and self.makes("tissue")
        self.globe, self.imposes = build.globe_name(given), given.tissue.imposed is not None
        self.on_lattice = not (given.tissue.path or self.predicts or self.globe)
        self.scan = {
            f"{self.folder}/scan/{given.scan.key}/{name}": scales.resolved(keys.effective(at))
            for name, at in points.items()
        }
        self.recordings = {f"{folder}/recordings/{name}": one for name, one in recordings(self.config).items()}
        self._given_conditions = conditions
        self.conditions = {f"{folder}/conditions/{variants.folder_name(name)}": name for name in conditions}
        runs = {self.folder: self.config} | self.scan
        runs |= {place: scales.resolved(keys.effective(conditions[name])) for place, name in self.conditions.items()}
        folders = Folders(folder, runs, self.conditions, self.makes("tissue"))
        self.configs = folders.configs | self.recordings
        self.owner, self.place, self.beat_folders = folders.owner, folders.place, folders.of_beats
        self._fits: dict[str, Beat] = {}
        self._is_dilute: dict[str, bool] = {}
        self._costs: dict[tuple[str, str, str], costs.Cost] = {}
        self._beats: dict[str, Beat] = {}

    def notes(self) -> list[str]:
        """On keys that have no effect, and on those that override a file."""
        scanned = self.config.scan.key if self.scan else None
        others = [*self.scan.values(), *self._given_conditions.values()]
        own = keys.notes(self.given, self.on_lattice, others) + self.scales.notes(scanned)
        for name, changes in variants.condition_changes(self.given).items():
            config = self._given_conditions[name]
            of_scales = self.scales_in(name)
            idle = [
                note for note in keys.notes(config, build.is_on_lattice(config)) if any(key in note for key in changes)
            ]
            own += [
                f"conditions.{name}: {note}"
                for note in idle + of_scales.notes() + of_scales.doubts()
                if note not in own
            ]
        return own

    def scales_in(self, condition: str) -> "Scales":
        return scales.scales_of(keys.effective(self._given_conditions[condition]))

    def idle_keys(self, condition: str) -> dict[str, str]:
        """The keys that a condition changes to no effect, and why. Setting one to the run's own value is no change."""
        config, frequency = self._given_conditions[condition], self.scales_in(condition).frequency
        reasons, found = keys.without_effect(config), {}
        for key in variants.condition_changes(self.given)[condition]:
            if frequency.table and key.endswith("frequency_hz") and key.startswith("beat"):
                found[key] = f"on cilia that beat at the frequencies in {frequency.file}"
            elif key in reasons and value_of(config, key) != value_of(self.given, key):
                found[key] = reasons[key]
        return found

    def layouts_to_show(self, runs: Iterable[str]) -> list[str]:
        """From the main folder: a figure for each table, mesh or outline that the runs' cilia stand on."""
        firsts: dict[str, str] = {}
        for run in runs:
            config = self.configs[run]
            if given := [*keys.user_files(config, keys.LAYOUT).values(), *(config.body.outline_um or [])]:
                firsts.setdefault(json.dumps(given), run)
        return [f"{run}/figures/layout.png".removeprefix(f"{self.folder}/") for run in firsts.values()]

    def makes(self, target: str) -> bool:
        """Whether the model has the target."""
        return target in self._targets or target not in NEEDS

    def beat_in(self, folder: str) -> Beat:
        """The beat of a folder: the stored one if that is up to date, or else a new one."""
        folder = self.owner(folder, "beat")
        if folder not in self._beats:
            stored = Path(folder, "beat", "beat.json")
            is_stored = self.ledger.is_current(stored)
            self._beats[folder] = load_beat(stored) if is_stored else self._expected_beat(folder)
        return self._beats[folder]

    def _expected_beat(self, folder: str) -> Beat:
        """Beats that differ only in their edits share the fit."""
        config = self.configs[folder]
        unedited = json.dumps(subset(config, [key for key in keys.BEAT if key not in keys.EDITS]))
        try:
            if unedited not in self._fits:
                self._fits[unedited] = _fitted_beat(config)
            return inputs.edited_beat(config, self._fits[unedited])[0]
        except InputError as error:
            raise InputError(f"{self.place(folder)}{error}") from None

    @property
    def beat(self) -> Beat | None:
        """The fitted beat, if the model uses one."""
        return self.beat_in(self.folder) if self.model.uses_beat(self.config) else None

    @property
    def unusual_beat(self) -> Beat | None:
        """The beat, unless it is the default one, for which the costs are known without loading it."""
        is_edited = subset(self.config, keys.EDITS) != subset(Config(), keys.EDITS)
        return self.beat if is_edited or self.config.beat.path or self.config.beat.example != "paramecium" else None

    @inputs.without_warnings()
    def _is_tissue(self, folder: str) -> bool:
        config = self.configs[folder]
        if not build.is_on_lattice(config) or not self.model.uses_beat(config):
            return True
        if folder not in self._is_dilute:
            beat, is_forced = self.beat_in(folder), build.forced_by(config) is not None
            try:
                where, mechanics = inputs.layout(config), build.mechanics(config)
            except InputError as error:
                raise InputError(f"{self.place(folder)}{error}") from None
            self._is_dilute[folder] = is_dilute(beat, build.tube_mesh(config), where, mechanics, is_forced)
        return not self._is_dilute[folder]

    @cached_property
    def tissue_only(self) -> bool:
        """Whether the cilia stand irregularly, bend, can touch or are forced, so that the carpet has no exact waves."""
        return self.makes("tissue") and self._is_tissue(self.folder)

    @cached_property
    def scans_tissue(self) -> bool:
        """Whether a scan gathers the measures of a tissue, rather than the dominant wave."""
        return self.tissue_only or self._gathers_tissue(scans.scanned_keys(self.config).values(), self.scan)

    @cached_property
    def compares_tissue(self) -> bool:
        """The same for the conditions."""
        changed = [key for changes in variants.condition_changes(self.given).values() for key in changes]
        return self._gathers_tissue(changed, self.conditions)

    def _gathers_tissue(self, changed: Iterable[str], folders: Iterable[str]) -> bool:
        by_key = any(key.startswith(("tissue.", "flow.", "mouth.")) for key in changed)
        return self.makes("tissue") and (by_key or any(map(self._is_tissue, folders)))

    @property
    def scans_in_chunks(self) -> bool:
        """Whether the points of a scan of the dominant wave are so many or so quick that they get no folders."""
        return not self.scans_tissue and (self.config.scan.second_key is not None or not self.is_exact)

    @property
    def scans_waves(self) -> bool:
        """Whether every point has exact waves."""
        return all(at.lattice.boundary == "periodic" and not build.has_defects(at) for at in self.scan.values())

    @cached_property
    def scan_chunks(self) -> list[list[int]]:
        return scans.scan_chunks(self.config)

    def models_at(self, points: Iterable[int]) -> list[str]:
        """The model's files for each of these points of the scan in turn."""
        folders = list(self.scan)
        return [file for point in points for file in self._model_in(folders[point])]

    def _model_in(self, run: str) -> list[str]:
        return [
            f"{self.owner(folder, 'model')}/{file}" for folder in self.beat_folders(run) for file in self.model.files
        ]

    def model_files(self, wildcards: Any) -> list[str]:
        """For each of the run's beats in turn."""
        return self._model_in(wildcards.run)

    def refitted_files(self, wildcards: Any) -> list[str]:
        """The same for the check `beat`, if the job makes it or measures it."""
        refit = f"{wildcards.run}/refit"
        return self._model_in(refit) if refit in self.configs and wildcards.get("check", "beat") == "beat" else []

    def beat_files(self, wildcards: Any) -> list[str]:
        return [f"{self.owner(folder, 'beat')}/beat/beat.json" for folder in self.beat_folders(wildcards.run)]

    def drawn_traces(self, wildcards: Any) -> list[str]:
        """The views of a bundled beat, if that is to be digitised."""
        beat = self.configs[wildcards.run].beat
        return (
            []
            if beat.path or inputs.source_of(beat) != "traces"
            else [f"{self.owner(wildcards.run, 'traces')}/beat/traces.csv"]
        )

    def fits_to_show(self, runs: Iterable[str]) -> list[str]:
        """From the main folder: the figures of those of the runs' beats that have files of their own."""
        owners = {self.owner(folder, "beat") for run in runs for folder in self.beat_folders(run)}
        with_files = {self.configs[folder].beat.path: folder for folder in reversed(self.configs) if folder in owners}
        folders = [folder for path, folder in with_files.items() if path]
        return sorted(f"{folder}/figures/beat_fit.png".removeprefix(f"{self.folder}/") for folder in folders)

    def for_each_start(self, pattern: str) -> Callable[[Any], list[str]]:
        return lambda wildcards: expand(
            pattern, run=wildcards.run, start=range(self.configs[wildcards.run].tissue.starts)
        )

    def for_each_check(self, pattern: str, *checks: str) -> Callable[[Any], list[str]]:
        """The files of those of the `checks` that the run makes."""

        def for_job(wildcards: Any) -> list[str]:
            config = self.configs[wildcards.run]
            made = build.tissue_checks(config, build.is_on_lattice(config))
            return [pattern.format(run=wildcards.run, check=check) for check in checks if check in made]

        return for_job

    @cached_property
    def code(self) -> Code:
        return Code(self.scripts)

    def read_ledger(self) -> Ledger:
        known = set(all_keys())  # a record of another version may name other keys

        def settings(folder: str, names: list[str]) -> dict[str, Any]:
            return subset(self.configs[folder], sorted(known & set(names)))

        return Ledger(self.configs, settings, self.code)

    @cached_property
    def ledger(self) -> Ledger:
        """The records as they were before this command."""
        return self.read_ledger()

    def settings(self, stage: str, *names: str) -> Settings:
        """The parameter that gives a rule its script, scripts/<stage>.py, and the config keys that it may read."""
        return Settings(self, stage, lambda wildcards: names)

    def figure_settings(self, figures: dict[str, tuple[dict[str, Any], list[str]]]) -> Settings:
        """From a table of each figure's named files and config keys."""
        return Settings(self, "figures/draw", lambda wildcards: tuple(figures[wildcards.figure][1]))

    def figure_inputs(self, figures: dict[str, tuple[dict[str, Any], list[str]]]) -> Callable[[Any], dict[str, Any]]:
        def for_job(wildcards: Any) -> dict[str, Any]:
            return {name: expand(paths, run=wildcards.run) for name, paths in figures[wildcards.figure][0].items()}

        return for_job

    def retrieved(self, *names: str) -> Callable[[Any], list[str]]:
        """The folders of retrieved data in which these keys name files."""

        def for_job(wildcards: Any) -> list[str]:
            paths = keys.user_files(self.configs[wildcards.run], names).values()
            return [folder for path in paths if (folder := retrieved_folder(path))]

        return for_job

    def repository(self, wildcards: Any) -> str:
        return getattr(self.config.retrieve, DATASETS[wildcards.dataset].key)

    def cost(self, folder: str, stage: str, item: str) -> costs.Cost:
        if stage == "tissue/integrate" and not self._is_tissue(folder):
            stage = "tissue/integrate_dilute"  # such cilia need no beads
        if (folder, stage, item) not in self._costs:
            self._costs[folder, stage, item] = costs.cost(self.configs[folder], stage, item, self.unusual_beat)
        return self._costs[folder, stage, item]

    def shared(self, stage: str, *patterns: str) -> Callable[[Any], list[str]]:
        return lambda wildcards: [pattern.format(run=self.owner(wildcards.run, stage)) for pattern in patterns]

    def chunks(self, sweep: str, pattern: str) -> Callable[[Any], list[str]]:
        def for_job(wildcards: Any) -> list[str]:
            count = len(build.chunks(self.configs[wildcards.run], sweep))
            return [pattern.format(**dict(wildcards.items()), chunk=n) for n in range(count)]

        return for_job

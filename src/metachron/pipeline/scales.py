"""The length and the frequency of a run: the config's own, or else those in the user's files, or else the defaults.

A config is resolved once, before it is checked or planned, so that every stage sees two numbers.
"""

import json
import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import asdict, dataclass, field, replace
from functools import cache
from pathlib import Path

from metachron.base.scales import FREQUENCY, LENGTH, Scale, differ
from metachron.base.values import Positive, check
from metachron.beat.calibration import Stated
from metachron.errors import InputError
from metachron.files.stored import read_json, write_json
from metachron.pipeline import build, fingerprints, globes, inputs
from metachron.pipeline.config import Config
from metachron.pipeline.keys import EDITS, user_files
from metachron.pipeline.loading import group, load_config, subset
from metachron.pipeline.places import PACKAGE, SCRATCH, awaits_retrieval, user_path
from metachron.pipeline.variants import beat_changes, with_beat

_OF_THE_BEAT = [key for key in group("beat") if key.startswith("beat.") and key not in (LENGTH.key, *EDITS)]
_OF_THE_TABLE = [
    "tissue.path",
    *group("layout/table"),
    *group("layout/sphere/table"),
    "sphere.path",
    "sphere.radius_um",
]
_OF_THE_TABLE += [*group("layout/body/mesh"), "body.semi_axes_um", "body.outline_um", "body.path", "body.cilia_path"]


@dataclass(frozen=True)
class Choice:
    """What the config has `given` for a quantity, and what a `file` has `stated`; either may be None.

    A `table` of cilia states each one's frequency, for which the config's is only the unit.
    """

    scale: Scale
    given: float | None
    stated: float | None = None
    file: str = ""
    table: bool = False

    @property
    def origin(self) -> str:
        if self.given is not None:
            return "config"
        return "file" if self.stated is not None and self.scale.is_possible(self.stated) else "assumed"

    @property
    def value(self) -> float:
        return self.given or (self.stated if self.origin == "file" else None) or self.scale.default

    def note(self) -> str | None:
        """If the config and the file differ."""
        if self.given is None or self.stated is None or not differ(self.given, self.stated):
            return None
        key, given = self.scale.key, f"{self.given:g} {self.scale.unit}"
        if self.table:
            return (
                f"{key}: {given} only sets the unit of time, ω0. The cilia beat at the frequencies in {self.file}, "
                f"which are about {self.stated:.3g} Hz."
            )
        return (
            f"{key}: {given} is used, although {self.file} gives {self.scale.words(self.stated)}. To use that, remove "
            "the key."
        )

    def doubt(self) -> str | None:
        """If the value comes from the beat's file and is implausible. The reader of a table warns by itself."""
        doubt = self.stated and self.given is None and not self.table and self.scale.doubt(self.stated)
        return f"{self.file}: {doubt}" if doubt else None


@dataclass(frozen=True)
class Scales:
    length: Choice
    frequency: Choice
    of_beats: dict[str, "Scales"] = field(default_factory=dict)
    overruled: bool = False  # whether a table's frequencies replace the one that the config gives this beat

    @property
    def values(self) -> dict[str, float]:
        return {"length_um": self.length.value, "frequency_hz": self.frequency.value}

    def applied_to(self, config: Config) -> Config:
        beats = {name: beat_changes(config, name) | own.values for name, own in self.of_beats.items()}
        return config.model_copy(update={"beat": config.beat.model_copy(update=self.values), "beats": beats})

    def notes(self, scanned_key: str | None = None) -> list[str]:
        notes = [note for choice in (self.length, self.frequency) if (note := choice.note())]
        notes += [f"beats.{name}: {note}" for name, own in self.of_beats.items() for note in own.notes()]
        notes += [
            f"beats.{name}.frequency_hz: no effect on cilia that beat at the frequencies in {self.frequency.file}."
            for name, own in self.of_beats.items()
            if own.overruled
        ]
        if scanned_key == FREQUENCY.key and self.frequency.table:
            notes.append(
                f"scan.key: {scanned_key} only sets the unit of time, since the cilia beat at the frequencies in "
                f"{self.frequency.file}. To vary their frequency, remove that table's column."
            )
        return notes

    def doubts(self) -> list[str]:
        own = [doubt for choice in (self.length, self.frequency) if (doubt := choice.doubt())]
        return own + [doubt for other in self.of_beats.values() for doubt in other.doubts() if doubt not in own]

    def provenance(self) -> dict[str, dict[str, float | str]]:
        return {one.scale.key: {"value": one.value, "from": one.origin} for one in (self.length, self.frequency)}

    def in_words(self, keys: list[str]) -> Iterator[str]:
        """Which of these keys were taken from a file, and which were assumed."""
        choices = [choice for choice in (self.length, self.frequency) if choice.scale.key in keys]
        from_files = [choice for choice in choices if choice.origin == "file" and not choice.table]
        if from_files:
            yield f"The cilia have {_listed(from_files)}, from {from_files[0].file}."
        if self.frequency in choices and self.frequency.table:
            yield f"Alone, the cilia would beat at the frequencies in {self.frequency.file}, whatever that of the beat."
        if assumed := [choice for choice in choices if choice.origin == "assumed"]:
            was, it = ("were", "them") if len(assumed) > 1 else ("was", "it")
            yield (
                f"A{_listed(assumed)[1:]} {was} assumed, since neither the config nor a file gives {it}. To change "
                f"{it}, set {' and '.join(choice.scale.key for choice in assumed)}."
            )


def _listed(choices: list[Choice]) -> str:
    return " and ".join(choice.scale.words(choice.value) for choice in choices)


def _identity(config: Config, keys: list[str]) -> str:
    """The keys' values and the content of the files that they name, by which a reading is cached."""
    content = fingerprints.of_user_data(user_files(config, keys).values())
    return json.dumps([subset(config, keys), content], sort_keys=True)


def _config_in(identity: str) -> Config:
    return load_config(json.loads(identity)[0])


def _stated_by_traces(identity: str) -> Stated:
    """That takes a fit, which is slow for a long track, so the answer is cached from one command to the next."""
    from metachron.beat.digitize import fit_traces

    code = [
        content for part in ("base", "beat", "files") for content in fingerprints.sources_in(PACKAGE / part).values()
    ]
    cached = SCRATCH / f"{fingerprints.digest(b''.join([identity.encode(), *code]))}.scales.json"
    with suppress(InputError, TypeError):
        return Stated(**read_json(cached))
    config = _config_in(identity)
    traces = inputs.user_traces(config)
    if not traces.calibration.states_anything:
        return Stated()
    stated = fit_traces(traces, lift_um=math.inf, **inputs.arguments_for(fit_traces, config.beat)).stated
    with suppress(OSError):
        write_json(cached, asdict(stated))
    return stated


@cache
def _stated_by_beat(identity: str) -> Stated:
    from metachron.beat.sources import stated_by_shapes

    keys = _config_in(identity).beat
    with suppress(InputError):  # here, so that a fit that fails is not tried again for each point of a scan
        if (source := inputs.source_of(keys)) == "traces":
            return _stated_by_traces(identity)
        return stated_by_shapes(user_path(keys.path or ""), source, keys.columns, keys.angle_unit)
    return Stated()


@cache
def _stated_by_table(identity: str) -> float | None:
    config = _config_in(identity)
    read = globes.table_on_globe if build.globe(config) else inputs.flat_table
    return read(config, None).frequency_hz


def _beat_file(config: Config, stored: Path | None) -> tuple[Stated, str]:
    """What the beat's file states, and its name. Ready friction tables stand in for the beat that they were made of."""
    from metachron.beat.series import load_beat

    if config.friction.tables and stored is None:
        stored = user_path(config.friction.tables) / "table.json"
    with suppress(InputError, OSError):  # the checks that follow refuse a faulty file, and say why
        if config.beat.path and not awaits_retrieval(config.beat.path):
            return _stated_by_beat(_identity(config, _OF_THE_BEAT)), Path(config.beat.path).name
        if stored is not None and stored.name == "table.json":
            hertz = check(f"{stored}: frequency_hz", read_json(stored).get("frequency_hz"), Positive | None)
            return Stated(frequency_hz=hertz), str(stored)
        if stored is not None:
            beat = load_beat(stored)
            return Stated(beat.length_um, beat.frequency_hz), stored.name
    return Stated(), ""


@inputs.without_warnings()
def scales_of(config: Config, stored: Path | None = None) -> Scales:
    """`stored` is a run's beat.json or table.json, which speaks for the beat's file if the config names none."""
    stated, file = _beat_file(config, stored)
    length = Choice(LENGTH, config.beat.length_um, stated.length_um, file)
    frequency = Choice(FREQUENCY, config.beat.frequency_hz, stated.frequency_hz, file)
    table = build.table_of_cilia(config)
    with suppress(InputError, OSError):
        if table and (hertz := _stated_by_table(_identity(config, _OF_THE_TABLE))):
            frequency = Choice(FREQUENCY, config.beat.frequency_hz, hertz, Path(table).name, table=True)
    return Scales(length, frequency, {name: _of_beat(config, name, length, frequency) for name in config.beats})


def _of_beat(config: Config, name: str, length: Choice, frequency: Choice) -> Scales:
    """A further beat whose keys and file give no value has that of the main one. A table's frequencies hold for all."""
    own = with_beat(config, name)
    stated, file = _beat_file(own, None)
    of_length = Choice(replace(LENGTH, default=length.value), own.beat.length_um, stated.length_um, file)
    scale = replace(FREQUENCY, default=frequency.value)
    if frequency.table:
        return Scales(of_length, Choice(scale, None), overruled="frequency_hz" in beat_changes(config, name))
    return Scales(of_length, Choice(scale, own.beat.frequency_hz, stated.frequency_hz, file))


def resolved(config: Config) -> Config:
    """The config with numbers in beat.length_um and beat.frequency_hz."""
    is_resolved = None not in (config.beat.length_um, config.beat.frequency_hz) and not config.beats
    return config if is_resolved else scales_of(config).applied_to(config)


def resolved_by_hand(config: Config, files: dict[str, list[Path]]) -> Config:
    """For a script that is given its `files` by name. The beat of the script that writes `traced` is its output."""
    given = files.get("model", []) + ([] if "traced" in files else files.get("beat", []))
    stored = next((file for file in given if file.suffix == ".json"), None)
    return scales_of(config, stored).applied_to(config)

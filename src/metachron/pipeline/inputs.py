"""The user's own files, read as the config says."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, cast

import numpy as np

from metachron.base.arrays import Array
from metachron.carpet.state import State
from metachron.errors import InputError
from metachron.files.stored import read_arrays, read_json
from metachron.friction.table import FrictionTable
from metachron.geometry.kinds import MAIN, beat_names
from metachron.geometry.lattice import Lattice
from metachron.geometry.layout import MappedLayout, MappedPlacement
from metachron.geometry.mixing import Mixed, mixed
from metachron.geometry.patchy import detuned, patchy
from metachron.geometry.tissue import Tissue, jitter
from metachron.pipeline import build, globes
from metachron.pipeline.places import arguments_for, user_path

if TYPE_CHECKING:
    from metachron.beat.fit import Fit
    from metachron.beat.series import Beat
    from metachron.beat.traces import Traces
    from metachron.geometry.sites import LatticeSites
    from metachron.pipeline.config import BeatConfig, Config
    from metachron.video.reading import Video


@contextmanager
def without_warnings() -> Iterator[None]:
    """For a look at the files ahead of the jobs, which will give the warnings."""
    with warnings.catch_warnings(action="ignore"):
        yield


def ready_table(config: "Config") -> FrictionTable:
    """The table at friction.tables, cut down to friction.neighbours, with its offsets exactly on the lattice."""
    from metachron.friction.reading import read_friction

    lattice, wanted = build.bravais(config), config.friction.neighbours
    table = read_friction(user_path(config.friction.tables or ""), lattice=lattice)
    offsets = lattice.offsets_of(table.offsets_um)
    table = replace(table, offsets_um=offsets @ lattice.vectors)
    if wanted == "auto":
        table.offsets_on(lattice)
        return table
    wanted_offsets = lattice.one_of_each_pair(wanted)
    found = np.all(offsets[:, None] == wanted_offsets, axis=-1)
    if not found.any(axis=0).all():
        missing = wanted_offsets[~found.any(axis=0)][0].tolist()
        raise InputError(f"friction.neighbours: friction.tables has no offset {missing}. Remove it, or use auto.")
    return replace(table.select(found.any(axis=1)), nearest_um=table.nearest_um or lattice.nearest_um)


def user_traces(config: "Config") -> "Traces":
    from metachron.beat.reading import read_traces

    return read_traces(**arguments_for(read_traces, config.beat))


def user_video(config: "Config") -> "Video":
    from metachron.video.reading import read_video

    return read_video(**arguments_for(read_video, config.video))


def source_of(keys: "BeatConfig") -> str:
    """A stored beat is known by its content, whatever beat.source says."""
    with suppress(InputError, OSError):
        if keys.path and keys.path.lower().endswith(".json") and read_json(user_path(keys.path)).get("kind") == "beat":
            return "fourier"
    return "fourier" if build.is_stored_example(keys) else keys.source


def check_beat(config: "Config") -> None:
    """Read the beat and orient it, which finds most faults short of fitting it."""
    from metachron.beat.mend import put_in_order
    from metachron.beat.orient import orient
    from metachron.beat.series import load_beat
    from metachron.beat.sources import read_shapes

    keys, path = config.beat, user_path(config.beat.path or "")
    if source_of(keys) == "traces":
        frames = len(orient(put_in_order(user_traces(config)), **arguments_for(orient, keys))[0].frames)
    elif path.suffix.lower() == ".json":
        load_beat(path)
        return
    else:
        frames = len(read_shapes(path, keys.source, keys.columns, keys.angle_unit)[0])
    if frames <= 2 * keys.harmonics:
        raise InputError(
            f"{path}: {frames} frames are too few for {keys.harmonics} harmonics. Give at least "
            f"{2 * keys.harmonics + 1}, or set beat.harmonics to {max(1, (frames - 1) // 2)}."
        )


def fitted_beat(config: "Config", drawn: "Traces | None" = None) -> "Fit":
    """The fit of the configured beat. Without the views `drawn` of a bundled beat, that is taken as it is."""
    from metachron.beat.digitize import fit_traces
    from metachron.beat.sources import BUNDLED, fit_shapes

    keys, lift_um = config.beat, config.mesh.lift_um
    if source_of(keys) == "traces" and (keys.path or drawn):
        traces = drawn or user_traces(config)
        return fit_traces(traces, lift_um=lift_um, **arguments_for(fit_traces, keys))
    arguments: dict[str, Any] = arguments_for(fit_shapes, keys) | {"source": source_of(keys)}
    if not keys.path:
        arguments |= {"path": BUNDLED[keys.example], "source": "fourier"}
    return fit_shapes(lift_um=lift_um, **arguments)


def edited_beat(config: "Config", fitted: "Beat") -> tuple["Beat", dict[str, float]]:
    """The beat after any refit and the edits, and those of their keys that change it."""
    from metachron.beat.editing import Edits, edit, wall_gap
    from metachron.beat.resampling import LEAST_TRACING_ERROR, refitted

    keys, mesh = config.beat, (config.mesh.lift_um, config.mesh.radius_um)
    edits = Edits(**arguments_for(Edits, keys))
    beat = edit(fitted, edits, *mesh)
    if not keys.refit:
        return beat, edits.made
    error = keys.tracing_error or max(fitted.tracing_error or 0, LEAST_TRACING_ERROR)
    gap_um = wall_gap(beat, *mesh)
    other = refitted(fitted, error, keys.refit, lambda one: wall_gap(edits.on(one), *mesh) > gap_um - abs(gap_um) / 2)
    return edits.on(other), {"refit": keys.refit, "tracing_error": error} | edits.made


def _mixed(config: "Config", placement: Mixed) -> Mixed:
    """With the shares of other beats and of immotile cilia, and with each beat at its own frequency."""
    keys, shares, beats = config.tissue, build.mapping(config.tissue.beat_shares), build.mapping(config.beats)
    if unknown := sorted(shares.keys() - beats.keys()):
        raise InputError(
            f"tissue.beat_shares: `beats` has no beat {unknown[0]!r}. Add it there, or check its spelling."
        )
    if shares and beat_names(placement) is not None:
        raise InputError(
            "tissue.beat_shares: the table names each cilium's beat already. Remove the key or that column."
        )
    if keys.immotile_share or shares:
        cell_of = placement.cell_numbers(keys.cell_um) if keys.shares_of == "cells" else np.arange(placement.count)
        if cell_of is None:
            raise InputError(
                "tissue.shares_of: there are no cells. Set tissue.cell_um, or give a table a column `cell`."
            )
        placement = mixed(placement, keys.immotile_share, shares, cell_of, config.seed)
    if not beats:
        return placement
    if (names := beat_names(placement)) is None:
        names = np.full(placement.count, MAIN)
        if placement.account is not None:
            warnings.warn("beats: the table has no column `beat`, so all cilia have the main beat.", stacklevel=2)
    hertz = {
        name: float(build.mapping(own or {}).get("frequency_hz") or config.beat.frequency_hz)
        for name, own in beats.items()
    }
    factors = np.array([hertz.get(name, config.beat.frequency_hz) for name in names]) / config.beat.frequency_hz
    return replace(placement, beats=names, frequencies=placement.frequencies * factors)


def flat_table(config: "Config", frequency_hz: float | None) -> Tissue:
    """The cilia of tissue.path. `frequency_hz` is that of ω0, or None for the table's own."""
    from metachron.geometry.tissue_file import read_tissue

    return read_tissue(frequency_hz=frequency_hz, **arguments_for(read_tissue, config.tissue))


def _sites(config: "Config", tissue: Tissue) -> "LatticeSites":
    from metachron.geometry.fitting import sites_in, sites_on

    keys, lattice = config.tissue, build.lattice(config)
    try:
        if keys.path and keys.boundary == "open":
            return sites_on(lattice.vectors, tissue)
        return sites_in(replace(lattice, boundary="periodic") if keys.path else lattice, tissue)
    except InputError as error:
        raise InputError(f"{keys.path or 'tissue'}: {error}") from None


def sites(config: "Config") -> "Lattice | LatticeSites":
    """What a model on a lattice takes: the lattice, or the points of it that the cilia of `layout` stand on."""
    found = layout(config)
    return found if isinstance(found, Lattice) else _sites(config, cast(Tissue, found))


def layout(config: "Config", check: str = "", placed: Path | None = None) -> MappedLayout:
    """The body, the cilia `placed` on a video, those of tissue.path, or the lattice, as a `check` varies it."""
    keys = config.tissue
    found: Lattice | Tissue
    if build.globe(config):
        return _mixed(config, globes.configured(config, check))
    if placed is not None:
        found = Tissue(**read_arrays(placed))
    elif keys.path:
        found = flat_table(config, config.beat.frequency_hz)
        if keys.boundary == "periodic":
            box = _sites(config, found).tissue
            found = replace(
                found, positions_um=box.positions, stroke_deg=90, periods_um=box.periods_um, is_chain=box.is_chain
            )
    else:
        found = build.varied_lattice(config, check)
    if keys.frequencies is not None:
        if len(keys.frequencies) != found.count:
            raise InputError(
                f"tissue.frequencies: has {len(keys.frequencies)} values for {found.count} cilia. Give one for each, "
                "also for those that tissue.coverage removes."
            )
        found = Tissue.of(found)
        found = replace(found, frequencies=found.frequencies * keys.frequencies)
    if keys.coverage < 1 or keys.scatter_deg:
        found = patchy(Tissue.of(found), keys.coverage, keys.scatter_deg, keys.cell_um, config.seed)
    if keys.detuned_share:
        found = detuned(Tissue.of(found), keys.detuned_share, keys.detuning, keys.cell_um, config.seed)
    if keys.jitter_um or keys.jitter_deg:
        found = jitter(found, keys.jitter_um, keys.jitter_deg, config.seed)
    if keys.immotile_share or build.mapping(keys.beat_shares) or build.mapping(config.beats):
        found = _mixed(config, Tissue.of(found))
    return found if keys.wall else replace(Tissue.of(found), wall=False)


def pattern(key: str, setting: Any, placement: MappedPlacement) -> Array | None:
    """The phases that a key asks for with `in-phase` or with a wave; None for `random`."""
    from metachron.measures.waves import wave_phases

    if isinstance(setting, str):
        return np.zeros(placement.count) if setting == "in-phase" else None
    return wave_phases(key, placement, setting.wavelength_um, setting.direction_deg)


def tissue_start(config: "Config", placement: MappedPlacement, number: int) -> State:
    """The state from which the start `number` sets out."""
    from metachron.analysis.tissue.starts import starting_phases

    wave = pattern("tissue.start", config.tissue.start, placement)
    return State.unbent(starting_phases(placement.count, config.seed, number, wave))

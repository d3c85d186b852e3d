"""The user's own files, read as the config says."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from metachron.base.arrays import Array
from metachron.carpet.state import State
from metachron.errors import InputError
from metachron.friction.storage import read_friction
from metachron.friction.table import FrictionTable
from metachron.geometry.lattice import Lattice
from metachron.geometry.tissue import Tissue, jitter
from metachron.geometry.tissue_file import read_tissue
from metachron.pipeline import build
from metachron.pipeline.fingerprints import user_path

if TYPE_CHECKING:
    from metachron.beat.fit import Fit
    from metachron.beat.traces import Traces
    from metachron.pipeline.config import Config


def ready_table(config: "Config") -> FrictionTable:
    """The table at friction.tables, cut down to friction.neighbours, with its offsets exactly on the lattice."""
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
    from metachron.beat.traces import read_traces

    keys = config.beat
    options = {name: getattr(keys, name) for name in ("columns", "cilium", "min_likelihood", "rows", "angle_unit")}
    return read_traces(
        user_path(keys.path or ""), top_path=user_path(keys.top_path) if keys.top_path else None, **options
    )


def check_beat(config: "Config") -> None:
    """Read the beat and orient it, which finds most faults short of fitting it."""
    from metachron.beat.mend import put_in_order
    from metachron.beat.orient import orient
    from metachron.beat.series import load_beat
    from metachron.beat.sources import read_shapes

    keys, path = config.beat, user_path(config.beat.path or "")
    if keys.source == "traces":
        frames = len(orient(put_in_order(user_traces(config)), keys.order, keys.y_axis, keys.wall_angle_deg)[0].frames)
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


def fitted_beat(config: "Config", drawn: Path | None = None) -> "Fit":
    """The fit of the configured beat. Without the views `drawn` of a bundled beat, that is taken as it is."""
    from metachron.beat.digitize import fit_traces
    from metachron.beat.sources import BUNDLED, fit_shapes
    from metachron.beat.traces import read_traces

    keys = config.beat
    if keys.source == "traces" and (keys.path or drawn):
        options = {
            name: getattr(keys, name) for name in ("period", "order", "y_axis", "wall_angle_deg", "harmonics", "modes")
        }
        return fit_traces(read_traces(drawn) if drawn else user_traces(config), keys.length_um, **options)
    path, source = (user_path(keys.path), keys.source) if keys.path else (BUNDLED[keys.example], "fourier")
    return fit_shapes(path, source, keys.length_um, keys.columns, keys.harmonics, keys.modes, keys.angle_unit)


def layout(config: "Config", check: str = "") -> Lattice | Tissue:
    """Where the cilia stand: the table at tissue.path or else the lattice, as a `check` varies it, with any jitter."""
    keys = config.tissue
    if keys.path:
        options = {name: getattr(keys, name) for name in ("um_per_unit", "y_axis", "cilia_per_cell", "spacing_um")}
        found: Lattice | Tissue = read_tissue(user_path(keys.path), frequency_hz=config.beat.frequency_hz, **options)
    else:
        found = build.varied_lattice(config, check)
    return jitter(found, keys.jitter_um, keys.jitter_deg, config.seed) if keys.jitter_um or keys.jitter_deg else found


def tissue_start(config: "Config", tissue: Tissue, number: int) -> State:
    """The state from which the start `number` sets out."""
    from metachron.analysis.tissue.starts import starting_phases

    return State.unbent(starting_phases(tissue, config.seed, number, start_wave(config, tissue)))


def start_wave(config: "Config", tissue: Tissue) -> Array | None:
    """The wave vector of tissue.start; None for random phases."""
    from metachron.analysis.tissue.starts import fitting_wave

    start = config.tissue.start
    if isinstance(start, str):
        return None if start == "random" else np.zeros(2)
    return fitting_wave(tissue, start.wavelength_um, start.direction_deg)

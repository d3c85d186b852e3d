"""One long run from random phases, and its measures."""

from pathlib import Path
from typing import Any

from metachron.analysis.tissue.checkpoints import integrate_with_checkpoints, read_run
from metachron.analysis.tissue.measured import measure_start
from metachron.analysis.tissue.starts import starting_phases
from metachron.carpet.carpet import Carpet
from metachron.carpet.state import State


def measured_run(carpet: Carpet, seed: int, start: int, cycles: int, path: Path, identity: str) -> dict[str, Any]:
    """The trajectory is written to `path`, and its second half is measured."""
    phases = starting_phases(carpet.layout.count, seed, start, None)
    integrate_with_checkpoints(carpet, State.unbent(phases), cycles, path, identity)
    trajectory, recording = read_run(path)
    measures = measure_start(carpet, trajectory.second_half, recording).results
    return {"cilia": carpet.layout.count, "cycles": cycles} | measures

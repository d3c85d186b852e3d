"""One long run from random phases, and its measures."""

from pathlib import Path
from typing import Any

from metachron.analysis.tissue.checkpoints import integrate_with_checkpoints
from metachron.analysis.tissue.starts import starting_phases
from metachron.analysis.tissue.tables import measure_start
from metachron.carpet.carpet import Carpet
from metachron.carpet.state import State, Trajectory


def measured_run(carpet: Carpet, seed: int, start: int, cycles: int, path: Path, identity: str) -> dict[str, Any]:
    """The trajectory is written to `path`, and its second half is measured."""
    phases = starting_phases(carpet.layout.count, seed, start, None)
    integrate_with_checkpoints(carpet, State.unbent(phases), cycles, path, identity)
    measures = measure_start(carpet.coupling.cilia, Trajectory.read(path).second_half).results
    return {"cilia": carpet.layout.count, "cycles": cycles} | measures

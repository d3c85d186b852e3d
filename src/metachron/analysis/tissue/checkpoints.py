"""A long trajectory that can be killed and taken up again."""

import time
from contextlib import suppress
from pathlib import Path

from metachron.analysis.fluid.recording import Recorder, Recording
from metachron.base.progress import progress
from metachron.carpet.carpet import Carpet
from metachron.carpet.model import Watchable
from metachron.carpet.state import State, Trajectory
from metachron.errors import InputError
from metachron.files.stored import read_arrays

SEGMENT = 20  # cycles
SAVE_EVERY_SECONDS = 10


def read_run(path: Path) -> tuple[Trajectory, Recording | None]:
    """A stored trajectory, and the recording of its measured part if it has one."""
    return Trajectory.read(path), Recording.among(read_arrays(path))


def _write(path: Path, states: list[State], recorder: Recorder | None, **notes: str) -> None:
    Trajectory.of(states).write(path, **notes, **(recorder.recording.as_arrays() if recorder else {}))


def integrate_with_checkpoints(
    carpet: Carpet, start: State, cycles: int, path: Path, identity: str, measured_from: int | None = None
) -> None:
    """Write the `Trajectory` of so many cycles to `path`, with a checkpoint beside it on the way.

    What the cilia do to the fluid is recorded with it from the cycle `measured_from` on, by default over its second
    half, if the integrator finds their forces.

    The integrator starts afresh at each segment, so the last state is all that it knows, and a run that goes on from a
    checkpoint gives the same numbers. A checkpoint with another `identity` is of another run, and is not used.
    """
    states, earlier, checkpoint = [start], None, path.with_suffix(".checkpoint.npz")
    with suppress(InputError):
        if read_arrays(checkpoint).get("identity") == identity:
            saved, earlier = read_run(checkpoint)
            states = [saved.states[record] for record in range(len(saved))]
    integrator, last_saved, recorder = carpet.integrator(one_trajectory=True), time.monotonic(), None
    first = (cycles + 1) // 2 if measured_from is None else measured_from
    for cycle in progress(range(len(states) - 1, cycles), "cycles", cycles, len(states) - 1):
        is_due = cycle == first or (earlier is not None and cycle > first)
        if recorder is None and is_due and isinstance(integrator, Watchable):
            recorder = Recorder.of_free_run(carpet.coupling.cilia, cycles - first, integrator.steps, earlier=earlier)
            integrator.watch(recorder.add)
        if cycle % SEGMENT == 0:
            if time.monotonic() - last_saved >= SAVE_EVERY_SECONDS:
                _write(checkpoint, states, recorder, identity=identity)
                last_saved = time.monotonic()
            integrator.load([0], states[-1][None])
            if recorder:
                recorder.restart(float(states[-1].time), cycle)
        integrator.advance(1)
        states.append(integrator.states[0])
    _write(path, states, recorder)
    checkpoint.unlink(missing_ok=True)

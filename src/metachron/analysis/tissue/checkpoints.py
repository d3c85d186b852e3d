"""A long trajectory that can be killed and taken up again."""

import time
from contextlib import suppress
from pathlib import Path

from metachron.base.progress import progress
from metachron.carpet.carpet import Carpet
from metachron.carpet.state import State, Trajectory
from metachron.errors import InputError
from metachron.files.stored import read_arrays

SEGMENT = 20  # cycles
SAVE_EVERY_SECONDS = 10


def integrate_with_checkpoints(carpet: Carpet, start: State, cycles: int, path: Path, identity: str) -> None:
    """Write the `Trajectory` of so many cycles to `path`, with a checkpoint beside it on the way.

    The integrator starts afresh at each segment, so the last state is all that it knows, and a run that goes on from a
    checkpoint gives the same numbers. A checkpoint with another `identity` is of another run, and is not used.
    """
    states, checkpoint = [start], path.with_suffix(".checkpoint.npz")
    with suppress(InputError):
        if read_arrays(checkpoint).get("identity") == identity:
            saved = Trajectory.read(checkpoint)
            states = [saved.states[record] for record in range(len(saved))]
    integrator, last_saved = carpet.integrator(one_trajectory=True), time.monotonic()
    for cycle in progress(range(len(states) - 1, cycles), "cycles", cycles, len(states) - 1):
        if cycle % SEGMENT == 0:
            if time.monotonic() - last_saved >= SAVE_EVERY_SECONDS:
                Trajectory.of(states).write(checkpoint, identity=identity)
                last_saved = time.monotonic()
            integrator.load([0], states[-1][None])
        integrator.advance(1)
        states.append(integrator.states[0])
    Trajectory.of(states).write(path)
    checkpoint.unlink(missing_ok=True)

"""A long trajectory that can be killed and taken up again."""

import time
from contextlib import suppress
from pathlib import Path

from metachron.base.arrays import Array
from metachron.base.progress import progress
from metachron.carpet.carpet import Carpet
from metachron.errors import InputError
from metachron.files.stored import read_arrays, write_arrays

SEGMENT = 20  # cycles
SAVE_EVERY_SECONDS = 10


def follow(carpet: Carpet, start: Array, cycles: int, path: Path, identity: str) -> None:
    """Write `times` (cycles + 1,) and `phases` (cycles + 1, N) to `path`, with a checkpoint beside it on the way.

    The integrator starts afresh at each segment, so the phases are its whole state, and a run that goes on from a
    checkpoint gives the same numbers. A checkpoint with another `identity` is of another run, and is not used.
    """
    times, phases, checkpoint = [0.0], [start], path.with_suffix(".checkpoint.npz")
    with suppress(InputError):
        saved = read_arrays(checkpoint)
        if saved["identity"] == identity:
            times, phases = list(saved["times"]), list(saved["phases"])
    integrator, last_saved = carpet.integrator(single=True), time.monotonic()
    for cycle in progress(range(len(times) - 1, cycles), "cycles", cycles, len(times) - 1):
        if cycle % SEGMENT == 0:
            if time.monotonic() - last_saved >= SAVE_EVERY_SECONDS:
                write_arrays(checkpoint, identity=identity, times=times, phases=phases)
                last_saved = time.monotonic()
            integrator.load([0], phases[-1][None])
            began = times[-1]
        integrator.advance(1)
        times.append(began + integrator.times[0])
        phases.append(integrator.phases[0])
    write_arrays(path, times=times, phases=phases)
    checkpoint.unlink(missing_ok=True)

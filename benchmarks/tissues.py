"""Dense tissues. `python benchmarks/tissues.py OTHER/src` also times another checkout, turn and turn about."""

import os
import statistics
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

import dense_cases
from timing import Result

from metachron import Tissue
from metachron.carpet.filaments.cost import cycle_cost

HERE = Path(__file__).resolve().parent
CASES = [name for name in dense_cases.CASES if name != "nose_24000"]
BESIDE = ["open_10", "periodic_16", "periodic_32", "nose_2400"]


class Worker:
    """A process with the library in `source`, which keeps its carpets between timings."""

    def __init__(self, source: Path) -> None:
        self._process = subprocess.Popen(
            [sys.executable, HERE / "dense_cases.py"],
            env=os.environ | {"PYTHONPATH": str(source)},
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
        )

    def measure(self, case: str, threads: int = 2) -> tuple[float, float]:
        """Seconds a cycle, and the megabytes of the carpet's arrays."""
        print(case, threads, file=self._process.stdin, flush=True)
        seconds, megabytes = map(float, self._process.stdout.readline().split())
        return seconds, megabytes

    def close(self) -> None:
        self._process.communicate()


def _estimate(case: str) -> tuple[float, float]:
    carpet = dense_cases.carpet(case)
    cost = cycle_cost(Tissue.of(carpet.lattice), carpet.friction.beat, 0.5, carpet.mechanics, 0.01)
    return cost.seconds, cost.megabytes


def dense(rounds: int = 2) -> Iterator[Result]:
    worker, seconds, megabytes = Worker(HERE.parent / "src"), {}, {}
    for case in CASES:
        seconds[case], megabytes[case] = min(worker.measure(case) for _ in range(rounds))
        alone, estimate = worker.measure(case, threads=1)[0], _estimate(case)
        yield f"{case}_seconds", seconds[case], ""
        yield f"{case}_megabytes", megabytes[case], ""
        yield f"{case}_two_threads", alone / seconds[case], ">= 1.6" if case == "periodic_16" else ""
        yield f"{case}_estimated_time", estimate[0] / alone, ""
        yield f"{case}_estimated_memory", estimate[1] / megabytes[case], ""
    seconds["nose_24000"], megabytes["nose_24000"] = worker.measure("nose_24000")
    worker.close()
    ratios = [("patch_and_stray", "patch_1600", 1.3), ("two_patches", "patch_1600", 1.3)]
    ratios += [("yielding_16", "periodic_16", 3), ("nose_24000", "nose_2400", 12)]
    for case, other, most in ratios:
        yield f"{case}_time_ratio", seconds[case] / seconds[other], f"<= {most}"
        yield f"{case}_memory_ratio", megabytes[case] / megabytes[other], f"<= {most}"


def beside(source: Path, rounds: int = 3) -> Iterator[Result]:
    ours, theirs = Worker(HERE.parent / "src"), Worker(source)
    for case in BESIDE:
        ratios = [theirs.measure(case)[0] / ours.measure(case)[0] for _ in range(rounds)]
        yield f"{case}_times_faster", statistics.median(ratios), ""
    ours.close()
    theirs.close()


if __name__ == "__main__":
    for name, value, _ in beside(Path(sys.argv[1])) if sys.argv[1:] else dense():
        print(f"{name:36} {value:10.4g}", flush=True)

"""A usual recording, and one ten times longer, each measured in a process of its own."""

import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from itertools import cycle, islice
from pathlib import Path

import numpy as np
import tifffile
from timing import Result, seconds

SHAPE, FPS = (364, 414), 108


def _write(path: Path, count: int) -> None:
    """A wave of 4.5 µm at 24 Hz in noise. Its frames repeat, so that they are quick to make."""
    time, row, column = np.ogrid[:216, : SHAPE[0], : SHAPE[1]]
    light = 120 + 8 * np.cos(2 * np.pi * (24 * time / FPS - (0.8 * column + 0.6 * row) / 30))
    frames = (light + 4 * np.random.default_rng(0).standard_normal(light.shape)).astype(np.uint8)
    tifffile.imwrite(path, islice(cycle(frames), count), shape=(count, *SHAPE), dtype=np.uint8, bigtiff=True)


def _peak_gb() -> float:
    """On Linux. `getrusage` would give the parent's peak, if that is higher."""
    return int(re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[0]) / 1e6


def recordings() -> Iterator[Result]:
    for count in (3200, 32_000):
        with tempfile.TemporaryDirectory() as folder:
            _write(path := Path(folder, "v.tif"), count)
            found = subprocess.check_output([sys.executable, __file__, path], text=True).split()
        yield f"video_{count}_seconds", float(found[0]), "<= 30" if count == 3200 else ""
        yield f"video_{count}_gb", float(found[1]), "<= 1"


if __name__ == "__main__":
    from metachron import measure_video, read_video

    if sys.argv[1:]:
        video = read_video(sys.argv[1], fps=FPS, um_per_pixel=0.15)
        taken = seconds(lambda: print(measure_video(video), file=sys.stderr))
        print(taken, _peak_gb())
    else:
        print(*recordings(), sep="\n")

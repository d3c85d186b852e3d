"""Measure everything in one run, print a table and write benchmarks/results.csv. Use an idle machine."""

import argparse
import tempfile
from collections.abc import Iterator
from contextlib import nullcontext
from pathlib import Path

import averaged
import bodies
import dynamics
import friction
import many_body
import means
import mixing
import pandas as pd
import peers
import runs
import spheres
import tissues
import tracks
import videos
from threadpoolctl import threadpool_limits
from timing import Result

from metachron import Carpet, Lattice, ManyBody, read_beat, read_friction


def measure(folder: Path, paper: bool) -> Iterator[Result]:
    yield from runs.default_run(folder)
    carpet = Carpet(Lattice(), read_friction(folder / "results" / "default" / "friction"))
    with threadpool_limits(1, user_api="blas"):
        yield from dynamics.integrator(carpet)
        yield from dynamics.planar(carpet)
        yield from dynamics.large_carpets(carpet)
        yield from dynamics.spectra(carpet)
        model = ManyBody(read_beat())
        yield from many_body.dilute(carpet, model)
        yield from averaged.kernels(carpet, model)
        yield from tracks.videos()
        yield from friction.grid_point(read_beat())
    yield from peers.peers()
    yield from tissues.dense()
    yield from spheres.spheres()
    yield from bodies.crowded()
    yield from bodies.whole_cell()
    yield from means.means()
    yield from mixing.kinds()
    yield from videos.recordings()
    yield from runs.warm_runs(folder)
    if paper:
        yield from runs.paper_run(folder)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--paper", action="store_true", help="also time config/paper.yaml")
    parser.add_argument("--keep", type=Path, help="a new folder for the runs, which is kept")
    args, rows = parser.parse_args(), []
    if args.keep:
        args.keep.mkdir(parents=True)
    with nullcontext(args.keep.resolve()) if args.keep else tempfile.TemporaryDirectory() as folder:
        for name, value, target in measure(Path(folder), args.paper):
            sign, _, bound = target.partition(" ")
            missed = target and (value < float(bound) if sign == ">=" else value > float(bound))
            print(f"{name:36} {value:10.4g}  {target:9} {'missed' if missed else ''}", flush=True)
            rows.append((name, value, float(bound) if bound else None, sign))
    table = pd.DataFrame(rows, columns=["name", "value", "target", "relation"])
    table.to_csv(Path(__file__).with_name("results.csv"), index=False)


if __name__ == "__main__":
    main()

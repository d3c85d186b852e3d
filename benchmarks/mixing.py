"""A cycle of cilia of three kinds, beside one of a single kind."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np
from timing import Result, seconds

from metachron import Carpet, Lattice, ManyBody, Mechanics, Sphere, Tissue, free_beating, read_beat


def _run(carpet: Carpet) -> object:
    return free_beating(carpet, np.random.default_rng(0).uniform(0, 2 * np.pi, carpet.layout.count), 8).kinds


def kinds() -> Iterator[Result]:
    beat = read_beat()
    beats = {"healthy": beat, "stiff": beat.edited(amplitude=0.5), "short": replace(beat, length_um=7.0)}
    one, three = ManyBody(beat, panels=(16, 4)), ManyBody(beats, panels=(16, 4))
    box, bending = Tissue.of(Lattice(size=16, spacing_um=3.4)), Mechanics(efficiency=0.86, stiffness_pn_um2=840)
    cases = {"box": (box, Mechanics()), "bending": (box, bending), "sphere": (Sphere(30, 256), Mechanics())}
    for name, (layout, mechanics) in cases.items():
        carpets = [Carpet(layout, one, mechanics=mechanics)]
        for names in (list(beats), ["healthy", "short", "immotile"]):
            mixed = replace(layout, beats=np.random.default_rng(1).choice(names, layout.count))  # type: ignore[type-var]
            carpets.append(Carpet(mixed, three, mechanics=mechanics))
        plain, *others = np.min([[seconds(partial(_run, carpet)) for carpet in carpets] for _ in range(3)], axis=0)
        yield f"three_beats_{name}_over_one", others[0] / plain, "<= 1.3"
        yield f"with_immotile_{name}_over_one", others[1] / plain, "<= 1.3"


if __name__ == "__main__":
    for name, value, _ in kinds():
        print(f"{name:36} {value:10.4g}", flush=True)

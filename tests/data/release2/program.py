"""A program written for the release 70ed763, with the names and arguments that it added. It prints JSON."""

import json
import sys
from pathlib import Path

import numpy as np

import metachron as m

here = Path(sys.argv[1])
model = m.ManyBody(beat=m.read_beat("paramecium"), smoothing_um=0.5, tolerance=0.001, panels=(16, 4), phases=12)
table = m.read_tissue(
    path=here / "cilia.csv", um_per_unit=None, y_axis="auto", cilia_per_cell=2, spacing_um=2, frequency_hz=32
)
tissue = m.jitter(layout=table, position_um=0.1, direction_deg=5, seed=3)
cell = m.Tissue(positions_um=[[0, 0], [3, 4]], stroke_deg=80, frequencies=1, cells=None, periods_um=[[9, 0], [0, 9]])
carpet = m.Carpet(lattice=tissue, friction=model, steps=160)
times, phases = m.simulate(carpet, np.arange(8.0), 2, every=2, steps=160)

numbers = {
    "positions": tissue.positions_um,
    "speeds": m.phase_speeds(carpet=carpet, phases=np.arange(8.0), frequencies=1.1),
    "periodic": m.phase_speeds(m.Carpet(cell, model), [1, 4]),
    "dilute": m.phase_speeds(m.Carpet(m.Lattice(size=2), model), np.arange(4.0)),
    "times": times,
    "phases": phases,
}
print(json.dumps({name: np.asarray(value).tolist() for name, value in numbers.items()}))

"""A program written for the first release, with every public name and argument. It prints its numbers as JSON."""

import json
import sys
from pathlib import Path

import numpy as np

import metachron as m

stored = Path(sys.argv[1])
traces = m.read_traces(path=stored / "beat" / "traces.csv", top_path=None, columns=None)
fitted = m.digitize(traces=traces, length_um=10, period=None, order="auto", y_axis="auto", wall_angle_deg=0)
beat = m.read_beat(path=stored / "beat" / "beat.json", length_um=10)
lattice = m.Lattice(type="triangular", size=(4, 4), spacing_um=17, rotation_deg=0, boundary="periodic", basis=None)
solved = m.tabulate_friction(
    beat=beat, lattice=lattice, background="none", neighbours=[[-1, 2]], panels=(8, 4), phases=12
)
m.write_friction(table=solved, folder="written")
table = m.read_friction(folder=stored / "friction")
by_hand = m.FrictionTable(table.own, table.offsets_um, table.pairs)
carpet = m.Carpet(lattice=lattice, friction=by_hand)
ring = m.Carpet(m.Lattice(type="chain", size=[6]), m.Kuramoto(strength=0.6, phase_shift_rad=0.3))
times, phases = m.simulate(carpet=carpet, phases=np.arange(16), cycles=4, every=2, frequencies=1.01, noise=1e-5, seed=2)

numbers = {
    "fitted": fitted.positions(phases=[0, 2], fractions=[0.5, 1]),
    "velocities": beat.velocities(phases=[0, 2], fractions=[0.5, 1]) / beat.length_um,
    "kinds": [isinstance(beat, m.Beat), beat.handedness == "anticlockwise", issubclass(m.InputError, ValueError)],
    "positions": lattice.positions[lattice.count - 1],
    "gamma": m.read_friction("written").gamma(phases=np.array([1.0, 4.0])),
    "far_only": m.find_waves(m.Carpet(lattice, m.read_friction("written")))["omega"],
    "own": carpet.friction.own,
    "waves": m.find_waves(carpet=carpet.resized(size=6))[["n1", "n2", "omega", "max_exponent"]],
    "ring": m.find_basins(carpet=ring, trajectories=8, max_cycles=200, seed=1)[["n1", "count", "fraction", "error"]],
    "times": times,
    "phases": phases,
}
print(json.dumps({name: np.ravel(np.array(values, dtype=float)).tolist() for name, values in numbers.items()}))

"""From a beat to its wave, with a plot of each step. Writes example.png. The mesh is coarse, to take seconds."""

import matplotlib.pyplot as plt
import numpy as np

from metachron import Carpet, Lattice, find_basins, find_waves, plot, read_beat, simulate, tabulate_friction

beat = read_beat("paramecium")
lattice = Lattice(size=(8, 8), spacing_um=18)
friction = tabulate_friction(beat, lattice, panels=(16, 4), phases=12)
carpet = Carpet(lattice, friction)

waves = find_waves(carpet)
basins = find_basins(carpet, trajectories=32)
start = np.random.default_rng(1).uniform(0, 2 * np.pi, lattice.count)
times, phases = simulate(carpet, start, cycles=1000, every=1000)
print(basins[["n1", "n2", "fraction", "kind"]])

figure, axes = plt.subplot_mosaic("abc;de.", figsize=(13, 7), layout="constrained")
plot.beat(beat, ax=axes["a"])
plot.friction(friction, ax=axes["b"])
plot.phases(carpet, phases[-1], ax=axes["c"])
plot.waves(carpet, waves, ax=axes["d"])
plot.basins(carpet, basins, waves, ax=axes["e"])
figure.savefig("example.png")

"""A force term of your own: springs that join neighbouring cilia near their bases."""

import numpy as np
from scipy.spatial import KDTree

from metachron import Carpet, Lattice, ManyBody, Tissue, measure_waves, read_beat, simulate


class BasalSprings:
    """Between the second beads of cilia whose bases lie within reach. A spring's rest length is that distance."""

    def __init__(self, bases, reach_um, stiffness_pn_per_um):
        self.first, self.second = KDTree(bases).query_pairs(reach_um, output_type="ndarray").T
        self.rest_um = np.linalg.norm(bases[self.second] - bases[self.first], axis=1)
        self.stiffness = stiffness_pn_per_um

    def apply(self, loads):
        steps = loads.points_um[self.second, 1] - loads.points_um[self.first, 1]
        lengths = np.linalg.norm(steps, axis=1)
        pulls = (self.stiffness * (lengths - self.rest_um) / lengths)[:, None] * steps
        forces = np.zeros(loads.points_um.shape)
        np.add.at(forces[:, 1], self.first, pulls)
        np.add.at(forces[:, 1], self.second, -pulls)
        loads.add_bead_forces(forces)


model = ManyBody(read_beat("paramecium"), panels=(16, 4))
tissue = Tissue(Lattice(size=4, spacing_um=3, boundary="open").positions)
carpet = Carpet(tissue, model, forces=[BasalSprings(tissue.bases, 3.1, stiffness_pn_per_um=20)])
times, phases = simulate(carpet, np.random.default_rng(0).uniform(0, 1, 16), 12)
print(measure_waves(tissue, times[6:], phases[6:]))

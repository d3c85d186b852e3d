"""A surface of your own: a wall that is tilted in space, and that leaves the sums to the level one."""

import numpy as np
from scipy.spatial.transform import Rotation

from metachron import Carpet, FlatWall, Lattice, ManyBody, PlacedCilia, Plane, Surface, Tissue, impose, read_beat


class TiltedMobility:
    def __init__(self, level, plane):
        self.level, self.plane, self.axes = level, plane, plane.axes.astype(np.float32)

    def at(self, points_um, reuse_buffers_of=None):
        return TiltedMobility(self.level.at(self.plane.to_own_axes(points_um)), self.plane)

    def flows(self, forces):
        return self.level.flows(forces @ self.axes) @ self.axes.T

    approximate_flows = flows


class TiltedWall(Surface):
    isolated_mobilities = FlatWall.isolated_mobilities  # in its own frame, a cilium sees a level wall
    outside_flow_key = "shear_per_s"

    def __init__(self, plane):
        tissue, self.level = plane.tissue, FlatWall(plane.tissue)
        cilia = PlacedCilia(plane.to_space(tissue.bases), plane.axes @ tissue.frames, tissue.frequencies)
        super().__init__(cilia, plane=plane)

    def mobility(self, chains, tolerance):
        return TiltedMobility(self.level.mobility(chains, tolerance), self.plane)

    def distance_and_normal(self, points_um):
        return self.plane.to_own_axes(points_um)[..., 2], np.broadcast_to(self.plane.axes[:, 2], points_um.shape)

    def flow_sampler(self, chains, tolerance):
        flow, own, axes = self.level.flow_sampler(chains, tolerance), self.plane.to_own_axes, self.plane.axes
        return lambda points, beads, forces: flow(own(points), own(beads), forces @ axes) @ axes.T

    def outside_flow(self, chains, points_um, strength):
        return self.level.outside_flow(chains, self.plane.to_own_axes(points_um), strength) @ self.plane.axes.T


model = ManyBody(read_beat("paramecium"), panels=(16, 4))
tissue = Tissue(Lattice(size=4, spacing_um=3, boundary="open").positions)
wall = TiltedWall(Plane(tissue, Rotation.from_euler("x", 40, degrees=True).as_matrix(), np.array([0, 0, 5.0])))
print(impose(Carpet(wall.placement, model, surface=wall), np.zeros(16)))

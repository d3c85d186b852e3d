"""Fulford–Blake cilia in phase on a free sphere, beside the simulations of Ito et al. 2019 and Omori et al. 2020.

The published values are cycle means of curves digitised from the papers' figures (github.com/racksa/CUFCM_FIL).
"""

import numpy as np

from metachron import Carpet, ManyBody, Sphere, impose
from metachron.beat.sources import BUNDLED, fit_shapes, read_shapes
from metachron.stokes.beads.tensor import bead_matrix

LENGTH_UM, HERTZ = 12.5, 32  # the default cilium's radius is a hundredth of this length
# For the number of cilia and the radius in L: the mean, least and most speed in L/T, and the power in μL³/T².
PUBLISHED = {
    (160, 3): (0.087, -0.90, 2.86, np.nan),
    (162, 10): (0.024, -0.16, 0.61, 1680),
    (636, 10): (0.065, -0.52, 1.81, 5940),
    (2520, 10): (0.094, -1.16, 3.54, 16000),
}


def model(harmonics: int = 4, length_um: float = LENGTH_UM) -> ManyBody:
    return ManyBody(fit_shapes(BUNDLED["fulford-blake"], "fourier", length_um, harmonics=harmonics).beat)


def swimming(cilia: ManyBody, count: int, radius: float) -> np.ndarray:
    found = impose(Carpet(Sphere(radius * LENGTH_UM, count), cilia), np.zeros(count)).summary
    speeds = [found[f"{which}speed_um_per_s"] / (LENGTH_UM * HERTZ) for which in ("", "least_", "most_")]
    return np.array([*speeds, 1e9 * found["power_pw"] / (LENGTH_UM**3 * HERTZ**2)])


def lone_pumping(stretches: bool, beads: int = 20) -> float:
    """The mean of Σ z f for one cilium of unit length over a wall, to which a sparse sphere's speed is proportional.

    The formula's cilium `stretches` during its beat. Metachron brings every shape to one length.
    """
    phases, lines = read_shapes(BUNDLED["fulford-blake"], "fourier")
    middles, radius = (np.arange(beads) + 0.5) / beads, 0.5 / beads
    if stretches:
        points = np.array([line[np.rint(middles * (len(line) - 1)).astype(int)] for line in lines])
    else:
        points = model(14).beat.positions(phases, middles) / LENGTH_UM
    points = points + [0, 0, 0.02]
    velocities = (np.roll(points, -1, axis=0) - np.roll(points, 1, axis=0)).reshape(len(phases), -1, 1) / (
        2 * phases[1]
    )
    forces = np.linalg.solve(bead_matrix(points, radius), velocities).reshape(points.shape)
    return float(np.mean(np.sum(points[..., 2] * forces[..., 1], axis=1)))


if __name__ == "__main__":
    np.set_printoptions(precision=3, suppress=True)
    usual = model()
    for case, published in PUBLISHED.items():
        print(case, "published", np.array(published), "ours", swimming(usual, *case), flush=True)
    variants = {
        "half the smoothing": usual.refined(),
        "14 harmonics": model(14),
        "14 harmonics and the formula's mean length, 0.975 L": model(14, 0.975 * LENGTH_UM),
    }
    for name, variant in variants.items():
        print((636, 10), name, swimming(variant, 636, 10), flush=True)
    print(
        "A lone cilium of one length pumps", lone_pumping(False) / lone_pumping(True), "times as much as the formula."
    )

"""Fulford–Blake cilia in phase on a free sphere, beside the simulations of Ito et al. 2019 and Omori et al. 2020.

The published values are cycle means of curves digitised from the papers' figures (github.com/racksa/CUFCM_FIL).
"""

import numpy as np

from metachron import Carpet, ManyBody, Sphere, impose
from metachron.beat.sources import BUNDLED, fit_shapes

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

"""How well rendered films of known waves are measured. `python benchmarks/films.py` prints the table of the docs."""

import warnings

import numpy as np

from metachron import InputError, Lattice, jitter, measure_video, read_beat, render_video

USUAL = {"wavelength_um": 12, "spacing_um": 2.5, "scatter_rad": 0, "fps": 300, "blur_um": 1, "noise": 0.01}
CHANGES = {
    "wavelength_um": [12, 4, 6, 25, 50, 100],
    "spacing_um": [5],
    "scatter_rad": [0.7, 1.4],
    "fps": [108, 72],
    "blur_um": [0.3, 3],
    "noise": [0.1, 0.3],
}
FIELD_UM, CYCLES, FILMS = 50, 16, 4


def measured(seed: int, wavelength_um: float, spacing_um: float, scatter_rad: float, **camera: float) -> list[float]:
    """The errors of frequency and wavelength in %, and of direction in degrees, on jittered cilia at 32 Hz."""
    random, side = np.random.default_rng(seed), round(FIELD_UM / spacing_um)
    lattice = Lattice(size=(side, round(1.15 * side)), spacing_um=spacing_um, boundary="open")
    cilia, angle = jitter(lattice, 0.1 * spacing_um, seed=seed), 2 * np.pi * (seed + 0.3) / FILMS
    phases = -2 * np.pi / wavelength_um * cilia.positions @ [np.cos(angle), np.sin(angle)]
    records = np.tile(phases + random.normal(0, scatter_rad, cilia.count), (CYCLES + 1, 1))
    film = render_video(cilia, read_beat(), np.arange(CYCLES + 1), records, um_per_pixel=0.5, seed=seed, **camera)
    try:
        found = measure_video(film).summary
    except InputError:
        return [np.nan] * 3
    turn = (found["direction_deg"] - np.degrees(angle) + 180) % 360 - 180
    return [100 * (found["frequency_hz"] / 32 - 1), 100 * (found["wavelength_um"] / wavelength_um - 1), turn]


def main() -> None:
    warnings.simplefilter("ignore")
    for name, values in CHANGES.items():
        for value in values:
            errors = np.abs([measured(seed, **USUAL | {name: value}) for seed in range(FILMS)])
            worst = " | ".join(f"{error:.1f}" for error in np.nanmax(errors, axis=0))
            print(f"| {name} {value} | {np.isfinite(errors[:, 1]).sum()} of {FILMS} | {worst} |", flush=True)
    for spacing_um in (2.5, 5):
        waves = [measured(seed, **USUAL | {"scatter_rad": 100, "spacing_um": spacing_um})[1] for seed in range(10)]
        print(f"Random phases, {spacing_um} µm apart: {np.isfinite(waves).sum()} of 10 films show a wave.", flush=True)


if __name__ == "__main__":
    main()

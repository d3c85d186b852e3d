"""How often the measures of a video are wrong in silence, over seeded random films of known waves.

`python benchmarks/films.py [COUNT [FIRST_SEED]]` prints each film that is wrong or has no answer, and the two rates.
"""

import sys
import warnings
from collections import Counter
from dataclasses import dataclass
from multiprocessing import get_context
from typing import Any

import numpy as np

from metachron import InputError, Lattice, Tissue, jitter, measure_video, read_beat, render_video

# The measures were developed on the seeds below 4,000, so the rates are taken from others.
FILMS, FIRST_SEED = 240, 4000
# An answer is wrong beyond these: of the frequency and the wavelength as shares, and of the direction in degrees.
FREQUENCY, WAVELENGTH, DIRECTION = 0.03, 0.10, 15


@dataclass(frozen=True)
class Film:
    """`pattern` is a wave, in-phase or random. The `camera` holds the arguments of `render_video`."""

    seed: int
    pattern: str
    wavelength_um: float
    direction_deg: float
    width_um: float
    spacing_um: float
    scatter_rad: float
    stroke_deg: float
    fills_field: bool
    beat: str
    cycles: int
    camera: dict[str, Any]

    @property
    def is_resolvable(self) -> bool:
        """A wave of three spacings and five blurs or more, which fits twice, at 3.5 frames a cycle or more."""
        shortest = max(3 * self.spacing_um, 5 * self.camera["blur_um"])
        is_sampled = self.camera["fps"] >= 3.5 * self.camera["frequency_hz"]
        return self.pattern == "wave" and shortest <= self.wavelength_um <= self.width_um / 2 and is_sampled


def random_film(seed: int) -> Film:
    random = np.random.default_rng([seed, 7])

    def between(low: float, high: float) -> float:
        return float(np.exp(random.uniform(np.log(low), np.log(high))))

    def sometimes(share: float, value: Any, otherwise: Any = 0) -> Any:
        return value if random.random() < share else otherwise

    hertz, view, heading = between(6, 36), sometimes(0.25, "side", "top"), random.uniform(0, 2 * np.pi)
    camera = {
        "frequency_hz": hertz,
        "fps": float(random.choice([fps for fps in (60, 108, 120, 200, 300, 500) if 2.6 < fps / hertz < 18])),
        "um_per_pixel": between(0.4, 0.9),
        "blur_um": between(0.4, 1.5),
        "noise": between(0.003, 0.06),
        "texture": sometimes(0.85, between(0.03, 0.15)),
        "exposure": sometimes(0.7, random.uniform(0.1, 1), 1),
        "readout": sometimes(0.5, random.uniform(0.2, 1)),
        "flicker": sometimes(0.35, between(0.005, 0.08)),
        "flicker_hz": float(random.choice([100, 120])),
        "vibration_um": sometimes(0.35, between(0.1, 1.2)),
        "vibration_hz": between(10, 50),
        "drift_um_per_s": sometimes(0.35, between(0.5, 30))
        * np.array([np.cos(heading), np.sin(heading) * (view == "top")]),
        "view": view,
    }
    is_side = view == "side"
    return Film(
        seed=seed,
        pattern=str(random.choice(["wave", "in-phase", "random"], p=[0.8, 0.1, 0.1])),
        wavelength_um=between(7, 45) if is_side else between(4, 45),
        direction_deg=float(random.choice([0, 180])) if is_side else random.uniform(-180, 180),
        width_um=between(60, 120) if is_side else between(35, 70),
        spacing_um=between(1.5, 3),
        scatter_rad=sometimes(0.5, random.uniform(0, 0.6)),
        stroke_deg=float(random.choice([0, 180])) if is_side else random.uniform(0, 360),
        fills_field=bool(random.random() < 0.5),
        beat=str(random.choice(["paramecium", "fulford-blake"])),
        cycles=int(random.integers(12, 28)),
        camera=camera,
    )


def rendered(film: Film) -> Any:
    """An open patch lies within the picture. Otherwise the cilia go on beyond it, as far as they drift."""
    random, camera = np.random.default_rng(film.seed), film.camera
    travel_um = np.abs(camera["drift_um_per_s"]) * film.cycles / camera["frequency_hz"]
    size_um = np.array([film.width_um, 5 if camera["view"] == "side" else film.width_um])
    beyond_um = (12 + travel_um) * film.fills_field * [1, camera["view"] == "top"]
    counts = np.rint((size_um + 2 * beyond_um) / film.spacing_um).astype(int)
    lattice = Lattice(type="square", size=counts.tolist(), spacing_um=film.spacing_um, boundary="open")
    cilia = Tissue(jitter(lattice, 0.15 * film.spacing_um, seed=film.seed).positions, film.stroke_deg)
    angle = np.radians(film.direction_deg)
    phases = (
        -2 * np.pi / film.wavelength_um * cilia.positions @ [np.cos(angle), np.sin(angle)] * (film.pattern == "wave")
    )
    phases += random.normal(0, 100 if film.pattern == "random" else film.scatter_rad, cilia.count)
    field = None
    if film.fills_field:
        field = (np.ptp(cilia.positions, axis=0) - 2 * beyond_um).tolist()
        field[1] = 20 if camera["view"] == "side" else field[1]
    records, times = np.tile(phases, (film.cycles + 1, 1)), np.arange(film.cycles + 1)
    return render_video(cilia, read_beat(film.beat), times, records, seed=film.seed, field_um=field, **camera)


def verdict(seed: int) -> tuple[str, str]:
    """Right, wrong, warned (wrong, but with a warning) or no answer; and what was found."""
    film = random_film(seed)
    with warnings.catch_warnings(record=True) as warned:
        warnings.simplefilter("always", UserWarning)
        try:
            found = measure_video(rendered(film)).summary
        except InputError as error:
            return "no answer", str(error)
    text = ", ".join(
        f"{name} {found[name]:.3g}" for name in ("frequency_hz", "wavelength_um", "direction_deg", "order")
    )
    turn = abs((found["direction_deg"] - film.direction_deg + 180) % 360 - 180)
    is_wrong = abs(found["frequency_hz"] / film.camera["frequency_hz"] - 1) > FREQUENCY
    if found["wave"] == "travelling":
        is_near = abs(found["wavelength_um"] / film.wavelength_um - 1) <= WAVELENGTH and turn <= DIRECTION
        is_wrong |= film.pattern != "wave" or not is_near
    is_wrong |= found["wave"] == "in-phase" and film.pattern != "in-phase"
    if is_wrong:
        is_warned = any(issubclass(warning.category, UserWarning) for warning in warned)
        return "warned" if is_warned else "wrong", f"{found['wave']}, {text}"
    is_answered = found["beating_share"] and (film.pattern != "wave" or found["wave"] == "travelling")
    return "right" if is_answered else "no answer", f"{found['wave']}, {text}"


def main(count: int = FILMS, first: int = FIRST_SEED) -> None:
    seeds, everything, resolvable = range(first, first + count), Counter[str](), Counter[str]()
    with get_context("spawn").Pool(2) as pool:
        for seed, (outcome, text) in zip(seeds, pool.imap(verdict, seeds), strict=True):
            film = random_film(seed)
            everything[outcome] += 1
            resolvable[outcome] += film.is_resolvable
            if outcome in ("wrong", "warned") or (outcome == "no answer" and film.is_resolvable):
                truth = f"{film.camera['frequency_hz']:.3g} Hz, {film.wavelength_um:.3g} µm, {film.direction_deg:.0f}°"
                print(
                    f"{seed}: {outcome}. {film.pattern} from the {film.camera['view']}, {truth}. Found {text}",
                    flush=True,
                )
    print(f"Wrong without a warning: {everything['wrong']} of {count}; with one: {everything['warned']}.")
    print(f"No answer: {resolvable['no answer']} of the {resolvable.total()} films with a resolvable wave.")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))

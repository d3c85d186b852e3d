"""A measured video in plain words."""

from collections.abc import Iterator, Mapping
from typing import Any

from metachron.measures.words import with_error

Summary = Mapping[str, Any]
_CALIBRATED = 0.05  # how far a prediction's frequency may miss without a remark


def wave_in_words(found: Summary) -> str:
    others = {
        "none": "no wave that stands out from chance",
        "unsteady": "no steady wave",
        "in-phase": "beating in phase",
    }
    if found["wave"] in others:
        return others[found["wave"]]
    length = with_error(found["wavelength_um"], found["wavelength_error_um"], " µm")
    direction = with_error(round(found["direction_deg"]) % 360, found["direction_error_deg"], "°", 0)
    return f"a wave of {length} towards {direction}"


def coherence_in_words(found: Summary) -> str:
    if found["coherence_falls"] == "unknown":
        return "not known from so few cycles"
    if found["coherence_falls"] == "beyond the field":
        return "beyond the field"
    return f"{found['coherence_length_um']:.0f} µm"


def video_in_words(found: Summary, where: str = "In the video") -> Iterator[str]:
    if not found["beating_share"]:
        yield (
            f"{where}, nothing beats between {found['lowest_hz']:.2g} and {found['fps'] / 2:.3g} Hz. A slower beat "
            "would make too few cycles in it, and a faster one needs a higher frame rate."
        )
        return
    frequency = with_error(found["frequency_hz"], found["frequency_error_hz"], " Hz", 2)
    yield (
        f"{where}, {found['beating_share']:.0%} of the field beats, at {frequency}, with a spread of "
        f"{found['frequency_spread_hz']:.2f} Hz over the field. A pixel's peak is typically "
        f"{found['peak_over_noise']:,.0f} times the noise; chance gives up to {found['peak_by_chance']:.1f}."
    )
    line = f"It shows {wave_in_words(found)}"
    if found["wave"] == "travelling":
        line += ", anticlockwise from +x as seen"
    if found["patches"] > 1 and found["wave"] in ("travelling", "in-phase"):
        line += (
            f". That is the largest ordered one of {found['patches']} patches of one frequency, and "
            f"{found['wave_share']:.0%} of their area is ordered"
        )
    yield f"{line}. The coherence length is {coherence_in_words(found)}."
    if found["drift_um"]:
        yield f"The picture drifted by {found['drift_um']:.1f} µm, which was taken out."


def calibration_in_words(notes: Summary) -> str:
    edges = "periodic edges, since the beat fills the field" if notes["periodic"] else "open edges"
    return (
        f"The prediction has {notes['cilia']:,} cilia, with {edges}. Coupling changes their frequency by "
        f"{notes['shift']:+.0%}, so their intrinsic frequency was set to {notes['intrinsic_hz']:.1f} Hz on average."
    )


def comparison_in_words(video: Summary, film: Summary) -> str:
    if not film["beating_share"]:
        return "Nothing beats in the film of the prediction. Lower film.noise or film.blur_um."
    line = f"Measured: {wave_in_words(video)}. Predicted: {wave_in_words(film)}."
    miss = film["frequency_hz"] / video["frequency_hz"] - 1
    line += f" The predicted frequency is {miss:+.1%} off the measured."
    if abs(miss) > _CALIBRATED:
        line += " The trial that set it may have ended in another state: try more tissue.cycles."
    return line

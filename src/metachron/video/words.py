"""A measured video in plain words."""

from collections import Counter
from collections.abc import Iterator, Mapping
from typing import Any

from metachron.measures.words import with_error

Summary = Mapping[str, Any]
_NAMED_RECORDINGS = 10
_CALIBRATED = 0.05  # how far a prediction's frequency may miss without a remark
_ONE_PERCENT = 0.01  # below which a share would be rounded to none


def wave_in_words(found: Summary) -> str:
    others = {
        "none": "no wave that stands out from chance",
        "unsteady": "no steady wave",
        "in-phase": "beating in phase",
    }
    if found["wave"] in others:
        return others[found["wave"]]
    length = with_error(found["wavelength_um"], found["wavelength_error_um"], " µm")
    if found.get("geometry") == "ring":
        count, sense = abs(round(found["waves_around"])), "anticlockwise" if found["waves_around"] > 0 else "clockwise"
        return f"{count} wave{'s' if count > 1 else ''} of {length} running {sense} round a ring"
    direction = with_error(round(found["direction_deg"]) % 360, found["direction_error_deg"], "°", 0)
    return f"a wave of {length} {'along a band, ' if found.get('geometry') == 'band' else ''}towards {direction}"


def frequency_in_words(found: Summary) -> str:
    low, high = found.get("frequency_low_hz"), found.get("frequency_high_hz")
    if low is not None and high is not None and low < high:
        return f"{low:.1f} to {high:.1f} Hz"
    return with_error(found["frequency_hz"], found["frequency_error_hz"], " Hz", 2)


def coherence_in_words(found: Summary) -> str:
    if found["coherence_falls"] == "unknown":
        return "not known from so few cycles"
    if found["coherence_falls"] == "beyond the field":
        return "beyond the field"
    if found["coherence_falls"] == "below the spacing":
        return "below the spacing of the blocks"
    return f"{found['coherence_length_um']:.0f} µm"


def _beat_in_words(found: Summary, where: str) -> Iterator[str]:
    changing = "a frequency that changes over the recording, within " if " to " in frequency_in_words(found) else ""
    share = f"{found['beating_share']:.0%}" if found["beating_share"] >= _ONE_PERCENT else "under 1%"
    yield (
        f"{where}, {share} of the field beats, at {changing}{frequency_in_words(found)}, with a "
        f"spread of {found['frequency_spread_hz']:.2f} Hz over the field. A pixel's peak is typically "
        f"{found['peak_over_noise']:,.0f} times the noise; chance gives up to {found['peak_by_chance']:.1f}."
    )
    line = f"It shows {wave_in_words(found)}"
    if found["wave"] == "travelling":
        line += "" if found["geometry"] == "ring" else ", anticlockwise from +x"
        line += f" as seen, at {found['wave_speed_um_per_s']:,.0f} µm/s"
    if found["patches"] > 1 and found["wave"] in ("travelling", "in-phase"):
        line += (
            f". That is the largest ordered one of {found['patches']} patches, and {found['wave_share']:.0%} of their "
            "area is ordered"
        )
    yield f"{line}. The coherence length is {coherence_in_words(found)}."


def video_in_words(found: Summary, where: str = "In the video") -> Iterator[str]:
    if found["beating_share"]:
        yield from _beat_in_words(found, where)
    else:
        yield (
            f"{where}, nothing beats between {found['lowest_hz']:.2g} and {found['fps'] / 2:.3g} Hz. A slower beat "
            "would make too few cycles in it, and a faster one needs a higher frame rate."
        )
    yield from found["remarks"]


def recordings_in_words(rows: list[Any]) -> Iterator[str]:
    """From the rows of recordings.csv. Only the first few recordings are named."""
    count = Counter(row["status"] for row in rows)
    yield (
        f"Of {len(rows)} recordings, {count['measured']} show a beat, {count['no beat']} show none, and "
        f"{count['failed']} could not be measured. video/recordings.csv has a row for each."
    )
    for row in [row for row in rows if row["status"] == "measured"][:_NAMED_RECORDINGS]:
        more = " Its row has remarks." if isinstance(row["remarks"], str) and row["remarks"] else ""
        yield f"{row['recording']}: {frequency_in_words(row)}, and {wave_in_words(row)}.{more}"
    for row in [row for row in rows if row["status"] == "failed"][:_NAMED_RECORDINGS]:
        yield f"Not measured: {row['error']}"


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

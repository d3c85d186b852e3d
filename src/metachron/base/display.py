"""How numbers and results are shown."""

import math
import re
from collections.abc import Mapping
from html import escape
from typing import Any

SIGNIFICANT = 3  # standard errors, by which a number must differ from zero before anything is said of its sign
_MAX_DIGITS = 4
_UNITS = {"_um_per_s": "µm/s", "_per_s": "1/s", "_pn_um2": "pN·µm²", "_mpa_s": "mPa·s", "_um": "µm", "_deg": "degrees"}
_UNITS |= {"_hz": "Hz", "_rad": "rad"}


_KEY_NAMES = {
    "beat.amplitude": "amplitude, over the traced one",
    "beat.sideways": "sideways motion, over the traced one",
    "beat.lean_deg": "lean towards the stroke",
    "beat.effective_share": "effective stroke's share of the cycle",
    "beat.length_um": "length of a cilium",
    "beat.refit": "number of the refit",
    "lattice.size": "cilia along each side",
    "lattice.boundary": "edges",
    "tissue.coverage": "ciliated share",
    "tissue.immotile_share": "share of immotile cilia",
    "tissue.scatter_deg": "scatter of the cells' strokes",
    "tissue.jitter_deg": "scatter of the strokes",
    "tissue.jitter_um": "scatter of the bases",
    "tissue.detuned_share": "share of detuned cilia",
    "tissue.detuning": "detuning",
    "flow.shear_per_s": "shear rate",
    "flow.speed_um_per_s": "speed of the stream",
    "mechanics.efficiency": "efficiency",
    "mechanics.viscosity_mpa_s": "viscosity",
    "mechanics.stiffness_pn_um2": "bending stiffness",
    **{f"{globe}.stroke_deg": "stroke's angle to the meridian" for globe in ("sphere", "body")},
    **{f"{globe}.cilia": "number of cilia" for globe in ("sphere", "body")},
}


def quoted(value: float, error: float) -> str:
    """The value with its standard error, and only the digits that this supports. Without an error it gets two.

    The error keeps one digit, or two if it starts with a 1.
    """
    if not math.isfinite(value) or (value == 0 and not error > 0):
        return f"{value:zg}"
    magnitude = math.floor(math.log10(abs(value))) if value else -300
    if not 0 <= error < math.inf:
        return f"about {_to_place(value, magnitude - 1)}"
    place = max(math.floor(math.log10(max(error, 1e-300) / 2)), magnitude + 1 - _MAX_DIGITS)
    return _to_place(value, place) + (f" ± {_to_place(error, place)}" if round(error, -place) else "")


def supported(value: float, error: float) -> str:
    """The value alone, with those digits."""
    return quoted(value, error).partition(" ±")[0]


def _to_place(value: float, place: int) -> str:
    """Rounded to a multiple of 10^place."""
    value = round(value, -place)
    return f"{value:zg}" if place < -7 else f"{value:z.{max(0, -place)}f}"


def joined(parts: list[str], conjunction: str = "and") -> str:
    """Such as "a, b and c"."""
    return f" {conjunction} ".join(filter(None, [", ".join(parts[:-1]), parts[-1]]))


def capitalised(words: str) -> str:
    """Unlike str.capitalize, this leaves units and names further on as they are."""
    return words[:1].upper() + words[1:]


def key_label(key: str) -> str:
    """A config key as the label of an axis: "lattice spacing (µm)" for lattice.spacing_um."""
    ending = next((ending for ending in _UNITS if key.endswith(ending)), "")
    name = _KEY_NAMES.get(key) or key.removesuffix(ending).replace(".", " ").replace("_", " ")
    return name + (f" ({_UNITS[ending]})" if ending else "")


def with_key_labels(text: str) -> str:
    """A series' name, such as "tissue.scatter_deg 30", for a legend."""
    return re.sub(r"(^|, )([a-z]+\.[a-z_.0-9]+) ", lambda found: f"{found[1]}{key_label(found[2])}: ", text)


def edits_in_words(edits: Mapping[str, float]) -> str:
    """From the keys under `beat` that changed a fit."""
    phrases = {
        "tracing_error": "moved at random by {:.1%} of its length",
        "amplitude": "amplitude × {:g}",
        "sideways": "sideways motion × {:g}",
        "lean_deg": "leaning by {:g}°",
        "effective_share": "effective stroke {:.0%} of the cycle",
    }
    return ", ".join(phrase.format(edits[name]) for name, phrase in phrases.items() if name in edits).replace("-", "−")


def summary_as_html(words: object, summary: Mapping[str, Any], errors: Mapping[str, float] | None = None) -> str:
    """The result in words, above a table of those values of its summary that it has."""
    shown = {name: f"{value:.4g}" if isinstance(value, float) else str(value) for name, value in summary.items()}
    shown |= {name: quoted(summary[name], error) for name, error in (errors or {}).items()}
    rows = [
        f"<tr><th>{escape(name)}</th><td>{escape(text)}</td></tr>"
        for name, text in shown.items()
        if text not in ("nan", "None")
    ]
    return f"<p>{escape(str(words))}</p><table>{''.join(rows)}</table>"

"""How numbers and results are shown."""

import math
from collections.abc import Mapping
from html import escape
from typing import Any

SIGNIFICANT = 3  # standard errors, by which a number must differ from zero before anything is said of its sign
_MAX_DIGITS = 4
_UNITS = {"_um_per_s": "µm/s", "_per_s": "1/s", "_pn_um2": "pN·µm²", "_mpa_s": "mPa·s", "_um": "µm", "_deg": "degrees"}
_UNITS |= {"_hz": "Hz", "_rad": "rad"}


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


def key_label(key: str) -> str:
    """A config key as the label of an axis: "lattice spacing (µm)" for lattice.spacing_um."""
    ending = next((ending for ending in _UNITS if key.endswith(ending)), "")
    return key.removesuffix(ending).replace(".", " ").replace("_", " ") + (f" ({_UNITS[ending]})" if ending else "")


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

"""One column of a tissue's table, and what its name says of its unit and its role."""

import re
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from metachron.files.tabular import column_name

# What tissue.columns may take a column for. A unit in the name holds for the column.
Role = Literal[
    "x", "y", "x_um", "y_um", "x_px", "y_px", "stroke", "stroke_deg", "stroke_rad", "stroke_x", "stroke_y",
    "frequency_hz", "cell", "image", "ignore", "z", "latitude", "longitude", "latitude_deg", "longitude_deg",
    "beat", "motile", "immotile",
]  # fmt: skip
_UNIT_WORDS = {
    "um": "um micron microns micrometer micrometers micrometre micrometres",
    "nm": "nm nanometer nanometers",
    "mm": "mm",
    "px": "px pix pixel pixels",
    "deg": "deg degree degrees",
    "rad": "rad radian radians",
    "hz": "hz",
    "other": "m cm inch inches s ms sec min bpm rpm khz",
}
UNITS = {word: unit for unit, words in _UNIT_WORDS.items() for word in words.split()}
_DIRECTION = re.compile(
    r"stroke|angle|direct|orient|heading|azimuth|polarity|bearing|rotation|vector|winkel|richtung"
    r"|(^|_)(dir|theta|phi|psi|alpha|ang|dx|dy|vx|vy|ux|uy|u|v|tip_[xy]|[xy]_tip)($|_)"
)
_FREQUENCY = re.compile(r"freq|cbf|hertz|(^|_)(f|bf|bpm|rpm|beats|rate|period|omega)($|_)")
_HEIGHT = re.compile(r"(^|_)(z|zm|height|depth|elevation|altitude)($|_)")
_IMAGE = re.compile(
    r"(metadata_)?(image|img|picture|frame|slice|stack|plane|t|time|timepoint|position_t|file|filename|well|site|series"
    r"|fov|field|sample|embryo|animal|colony|larva|organism|specimen|individual"
    r"|movie|video|recording|ch|channel|start)(_?(number|no|nr|num|id|index|idx|name))?"
)
_CELL = re.compile(r"cell(_?(id|label|name|number|no|index))?|parent_cells?")
_OBJECT = re.compile(r"(object|track|cilium|roi|shape|spot|particle)(_?(id|number|no|index))?|id|index")
_VERTEX = re.compile(r"(vertex|vertices|node)(_?(id|number|no|index))?")


def words_of(text: str) -> list[str]:
    """'BeatFrequency (Hz)' is beat, frequency, hz."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", re.sub("[°º]", " deg ", text))
    return column_name(spaced).split("_")


@dataclass(frozen=True)
class Column:
    """The `title` is as in the file. `key` is that in plain words without the unit, which a row under it may give.

    `role` is what the user has taken it for.
    """

    index: int
    title: str
    unit_row: str = ""
    owner: str = ""  # the name above it, where CellProfiler writes two header rows
    role: str | None = None

    @cached_property
    def key(self) -> str:
        first, *rest = words_of(self.title)
        return "_".join([first, *(word for word in rest if word not in UNITS)]).removesuffix("_in")

    @cached_property
    def stated_units(self) -> list[str]:
        return [UNITS[word] for word in (*words_of(self.title)[1:], *words_of(self.unit_row)) if word in UNITS]

    @property
    def own_unit(self) -> str | None:
        return next(iter(self.stated_units), None)

    @property
    def unit(self) -> str | None:
        """The file's own, or else the one in the role's name."""
        return self.own_unit or UNITS.get((self.role or "").rpartition("_")[2])

    @property
    def name(self) -> str:
        return f"{self.owner} {self.title}".strip()

    def looks_like(self, what: str) -> bool:
        """A direction, frequency, height, image, cell, object, vertex or unit, unless the user has said what it is."""
        if self.role is not None:
            return False
        patterns = {
            "direction": _DIRECTION.search(self.key) or self.own_unit in ("deg", "rad"),
            "frequency": _FREQUENCY.search(self.key) or self.own_unit == "hz" or self.key == "hz",
            "height": _HEIGHT.search(self.key) and not _DIRECTION.search(self.key),
            "image": _IMAGE.fullmatch(self.key),
            "cell": _CELL.fullmatch(self.key),
            "object": _OBJECT.fullmatch(self.key),
            "vertex": _VERTEX.fullmatch(self.key),
            "unit": self.key in ("unit", "units"),
        }
        return bool(patterns[what])

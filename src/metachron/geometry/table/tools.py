"""The programs whose tables we know, by their exact headers, and the conventions of each.

A table that only resembles one of these is not given its conventions. All of them count y downwards.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Tool:
    """Patterns for whole titles: those of the position `x`, and others that it `always` writes.

    Its `axis` is the angle of a fitted ellipse, in the `axis_unit`. As the image is seen, that runs anticlockwise from
    `axis_zero_deg`, unless it `is_clockwise`.
    """

    name: str
    x: str
    always: tuple[str, ...] = ()
    axis: str | None = None
    axis_zero_deg: float = 0
    axis_unit: str = "deg"
    is_clockwise: bool = False


# R writes a dot for a hyphen, and databases an underscore. Those two programs number axes from 0, slowest first.
TOOLS = (
    Tool("CellProfiler", r"(.+_)?(Location|AreaShape)_Center_X", (), r"(.+_)?AreaShape_Orientation", 90),
    Tool("TrackMate", "POSITION_X", ("POSITION_Y", "ID|TRACK_ID")),
    Tool("Imaris", "Position[ .]X", ("Position[ .]Y", "Unit", "Category")),
    Tool("CiliaQ", r"x center \[.*\]", ("(?i:.*cili.*)",)),
    Tool("napari", r"axis[-._]\d", ("axis[-._]0", "axis[-._]1")),
    Tool("regionprops", r"centroid[-._]\d", ("centroid[-._]0", "centroid[-._]1"), "orientation", 90, "rad"),
    Tool("MATLAB", "Centroid_[12]", ("Centroid_1", "Centroid_2"), "Orientation"),
    Tool("MorphoLibJ", r"(Centroid|Ellipse\.Center)\.X", ("Label",), r"Ellipse\.Orientation", is_clockwise=True),
)


def tools_in(titles: Sequence[str]) -> list[Tool]:
    """Those whose headers are all among the titles."""

    def has(pattern: str) -> bool:
        return any(re.fullmatch(pattern, title) for title in titles)

    found = [tool for tool in TOOLS if all(map(has, (tool.x, *tool.always)))]
    return [tool for tool in found if not (tool.name == "MATLAB" and has("Centroid_0"))]  # it counts from 1

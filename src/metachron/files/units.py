"""The units of length and time that the name of a column or a variable states. Names are as `column_name` has them."""

import re


def _spellings(sizes: dict[str, float]) -> dict[str, float]:
    return {word: size for words, size in sizes.items() for word in words.split()}


def _metres(prefix: str) -> str:
    return " ".join(prefix + ending for ending in ("meter", "meters", "metre", "metres"))


UM_IN = _spellings(
    {
        f"um mum micron microns {_metres('micro')}": 1.0,
        f"nm {_metres('nano')}": 1e-3,
        f"mm {_metres('milli')}": 1e3,
        f"cm {_metres('centi')}": 1e4,
        f"m {_metres('')}": 1e6,
    }
)
SECONDS_IN = _spellings(
    {
        "s sec secs second seconds": 1.0,
        "ms msec msecs millisecond milliseconds": 1e-3,
        "us usec microsecond microseconds": 1e-6,
        "min minute minutes": 60.0,
    }
)
PIXELS = ("px", "pix", "pixel", "pixels")
UNIT_WORDS = {*UM_IN, *SECONDS_IN, *PIXELS}


def split_unit(name: str) -> tuple[str, str]:
    """The name without its unit, and the unit or "": x_um, x_in_um and x_um_3 are all in um. A rate has none."""
    found = re.fullmatch(r"(.+?)(?:_in)?_([a-z]+)(_?\d+)?", name)
    if found is None or found[2] not in UNIT_WORDS or found[1].endswith("_per"):
        return name, ""
    return found[1] + (found[3] or ""), found[2]

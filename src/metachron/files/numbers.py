"""Numbers as people write them: with a decimal point or comma, and perhaps with marks between the thousands."""

import re
from collections.abc import Iterable
from typing import Literal

DecimalMark = Literal["auto", "point", "comma"]

_PLAIN = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d+)?", re.ASCII)
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([.,'’ \xa0\u202f])\d{3}(\1\d{3})*((?!\1)[.,]\d+)?", re.ASCII)
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}", re.ASCII)  # such as 1,010
_MARKS = {".": "point", ",": "comma"}


def _signed(cell: str) -> str:
    return cell.replace("\u2212", "-")


def is_number(cell: str) -> bool:
    return bool(_PLAIN.fullmatch(_signed(cell)) or _GROUPED.fullmatch(_signed(cell)))


def is_gap(cell: str) -> bool:
    return cell.lower() in ("", "nan", "-nan", "na", "n/a", "#n/a", "#nv", "none", "null")


def decimal_mark(cells: Iterable[str], usual: str | None) -> str | None:
    """The one mark, point or comma, that the cells show to be the decimal one. `usual` is the delimiter's own.

    Only numbers like 1,010 can be read in two ways. They are in doubt, which gives None, if no other number has a
    decimal mark and they stand among whole numbers of three digits, as thousands would.
    """
    clear, either, has_hundreds = set(), set(), False
    for cell in map(_signed, cells):
        if _EITHER.fullmatch(cell):
            either.add(_MARKS[cell[-4]])
        elif _PLAIN.fullmatch(cell):
            clear |= {name for mark, name in _MARKS.items() if mark in cell}
            has_hundreds |= cell.lstrip("+-").isdigit() and len(cell.lstrip("+-")) == 3
        elif (grouped := _GROUPED.fullmatch(cell)) and grouped[3]:
            clear.add(_MARKS[grouped[3][0]])
    if len(clear) == 1:
        return clear.pop()
    if clear or not either:
        return "either"
    if len(either) > 1:
        return usual
    if either == {usual} or (usual is None and either == {"point"}):
        return "either"
    return None if has_hundreds or (usual is not None and either == {"comma"}) else "either"


def could_be_thousands(cell: str) -> bool:
    return bool(_EITHER.fullmatch(_signed(cell)))


def parse(cell: str, mark: str) -> float | None:
    """With the decimal `mark`: point, comma or either. None if the cell is no number."""
    cell = _signed(cell)
    if _PLAIN.fullmatch(cell) and not (_EITHER.fullmatch(cell) and mark not in ("either", _MARKS[cell[-4]])):
        return float(cell.replace(",", "."))
    if grouped := _GROUPED.fullmatch(cell):
        return float(cell.replace(grouped[1], "").replace(",", "."))
    return None

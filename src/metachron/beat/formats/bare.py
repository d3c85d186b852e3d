"""A table that is one matrix of numbers, perhaps with a title, labels along its sides and a footer."""

import numpy as np

from metachron.base.arrays import Array
from metachron.beat.formats.units import frame_names, unit_in
from metachron.files.numbers import is_gap, is_number
from metachron.files.tabular import Sheet, column_name
from metachron.files.units import SECONDS_IN

MIN_POINTS = 6  # of a bare matrix; a narrower one is a table without a header


def _counts_up(values: Array) -> bool:
    steps = np.diff(values)
    return bool(np.all(steps > 0) and np.ptp(steps) < 0.1 * steps.mean())


def _holds_values(cells: list[str]) -> bool:
    """Whether the row is mostly numbers, unlike a title or a header."""
    filled = [cell for cell in cells if not is_gap(cell)]
    return len(cells) > 1 and 2 * sum(map(is_number, filled)) >= len(filled)


def _are_labels(cells: list[str]) -> bool:
    filled = [cell.replace(",", ".") for cell in cells if cell]
    return all(map(is_number, filled)) and bool(np.all(np.diff(np.array(filled, dtype=float)) > 0))


def bare_matrix(sheet: Sheet, name: str = "") -> dict[str, Array]:
    """The sheet's matrix under `name`, if it is one. A first row or column that counts up holds its labels."""
    rows = sheet.body(0)
    first = next((index for index, (_, cells) in enumerate(rows) if _holds_values(cells)), len(rows))
    corner, rows = column_name(rows[first - 1][1][0]) if first else "", rows[first:]
    while rows and not any(map(is_number, rows[-1][1][:1])) and sum(map(is_number, rows[-1][1])) < 2:
        rows.pop()  # a footer, such as the version of the program
    width = max((len(cells) for _, cells in rows), default=0)
    if min(width, len(rows)) < MIN_POINTS:
        return {}
    top, left = rows[0][1], [cells[0] for _, cells in rows[1:]]
    labelled = not is_number(top[0]) and _are_labels(top[1:]) and _are_labels(left)  # on both sides
    rows = rows[1:] if labelled else rows
    if labelled and unit_in(top[0]) in SECONDS_IN:
        corner = column_name(top[0])
    values = np.array(
        [
            [sheet.number(line, cell, "a value", gaps=True) for cell in (cells + [""] * width)[:width]]
            for line, cells in rows
        ]
    )
    values = values[:, : np.flatnonzero(np.isfinite(values).any(axis=0)).max(initial=0) + 1]
    if frame_names([corner]):
        return {corner: values[:, 0], name: values[:, 1:]}
    if labelled or _counts_up(values[:, 0]):
        values = values[:, 1:]
    counted = _counts_up(values[0]) and np.allclose(values[0], np.round(values[0])) and values[0, 0] in (0, 1)
    return {name: values[1:] if counted else values}

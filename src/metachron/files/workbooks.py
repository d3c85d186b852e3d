"""The sheets of an .xlsx workbook as rows of text."""

import io
import re
import zipfile
from pathlib import Path
from typing import Any

from metachron.errors import InputError
from metachron.files.containers import reading
from metachron.files.damage import Damage
from metachron.files.lines import Row

WORKBOOKS = (".xlsx", ".xlsm")
_MAX_CELLS = 30_000_000  # with the empty ones before each row's last
_GAP = 20  # a longer run of empty columns is closed
_FORMULA = re.compile(
    rb"<(?:\w+:)?c\b([^<>]*)>\s*<(?:\w+:)?f\b[^<>]*?(?:/>|>[^<]*</(?:\w+:)?f>)\s*(?:<(?:\w+:)?v>([^<]*)<)?"
)


def _refuse_formulas_without_values(path: Path, archive: zipfile.ZipFile) -> None:
    """Programs that write formulas store no value for them, or 0, until a spreadsheet has opened and saved the file."""
    asks_to_calculate = b'fullCalcOnLoad="1"' in archive.read("xl/workbook.xml")
    for name in archive.namelist():
        if name.startswith("xl/worksheets/") and name.endswith(".xml"):
            formulas = _FORMULA.findall(archive.read(name))
            missing = [cell for cell, value in formulas if not value and b't="str"' not in cell]
            if asks_to_calculate and all(value == b"0" for _, value in formulas):
                missing = [cell for cell, _ in formulas]
            if missing:
                place = re.search(rb'\br="(\w+)"', missing[0])
                raise InputError(
                    f"{path}: the formula in the cell {place[1].decode() if place else ''} has no stored value. Open "
                    "the workbook in a spreadsheet and save it, so that its formulas are worked out."
                )


def _filled_cells(path: Path, sheet: Any, most_rows: float, too_many: str) -> dict[int, dict[int, str]]:
    """By row number and column."""
    sheet.reset_dimensions()  # some programs write them wrongly
    rows: dict[int, Any] = {}
    seen = 0
    for number, values in enumerate(sheet.values, 1):
        seen += len(values)
        if seen > _MAX_CELLS:
            raise InputError(
                f"{path}: the sheet {sheet.title!r} spans too many cells. Delete those far from the table."
            )
        if len(rows) > most_rows:
            raise InputError(f"{path}: {too_many}")
        cells = {column: str(value).strip() for column, value in enumerate(values) if value is not None}
        if any(cells.values()):
            rows[number] = {column: text for column, text in cells.items() if text}
    return rows


def _as_rows(filled: dict[int, dict[int, str]]) -> list[Row]:
    places: dict[int, int] = {}
    last = None
    for column in sorted({column for cells in filled.values() for column in cells}):
        places[column] = 0 if last is None else places[last] + (column - last if column - last <= _GAP else 2)
        last = column
    width, rows = 0 if last is None else places[last] + 1, []
    if width * len(filled) > _MAX_CELLS:
        raise Damage("its cells are too scattered for a table")
    for number, cells in filled.items():
        row = [""] * width
        for column, text in cells.items():
            row[places[column]] = text
        rows.append((number, row))
    return rows


def read_workbook(path: Path, most_rows: float = float("inf"), too_many: str = "") -> dict[str, list[Row]]:
    """Each sheet's non-blank rows with their numbers, as text and of equal length."""
    import openpyxl

    with reading(path, "workbook", "Save it as .xlsx or CSV.") as content:
        archive = zipfile.ZipFile(io.BytesIO(content))
        _refuse_formulas_without_values(path, archive)
        sheets = (name for name in archive.namelist() if name.startswith("xl/worksheets/"))
        if any(len(re.findall(rb"</(?:\w+:)?row>", archive.read(name))) > 2 * most_rows for name in sheets):
            raise InputError(f"{path}: {too_many}")
        book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
        return {sheet.title: _as_rows(_filled_cells(path, sheet, most_rows, too_many)) for sheet in book}

"""Tables of numbers as people save them: any usual delimiter, decimal commas, titles, blank rows, loose headers."""

import math
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

import numpy as np

from metachron.base.arrays import Array
from metachron.errors import InputError
from metachron.files import numbers
from metachron.files.lines import COMMENT, Lines, Row
from metachron.files.text import decode_table
from metachron.files.units import UNIT_WORDS, split_unit
from metachron.files.workbooks import WORKBOOKS, read_workbook

_LARGEST = 1e15
_SAMPLED_CELLS = 50_000  # from which the decimal mark is told


@dataclass(frozen=True)
class SheetOptions:
    """Over `most_rows` are refused at once, for the reason `too_many`. `mark_key` is the key of the `decimal_mark`."""

    most_rows: float = math.inf
    too_many: str = ""
    encoding: str | None = None
    decimal_mark: str = "auto"
    mark_key: str | None = None


_USUAL = SheetOptions()


def _has_numbers(row: Row) -> bool:
    return sum(map(numbers.is_number, row[1])) > 1


def column_name(cell: str) -> str:
    """A header cell in lower case with underscores: 'X (µm)' is x_um."""
    return re.sub(r"[^a-z0-9]+", "_", re.sub("[µμ]", "u", cell.lower())).strip("_")


@dataclass(frozen=True)
class Sheet:
    """The non-blank rows of a file, split into cells. A workbook has no `delimiter`."""

    path: Path
    rows: Sequence[Row]
    delimiter: str | None = None
    is_legacy: bool = False
    options: SheetOptions = _USUAL

    @classmethod
    def read(cls, path: Path, options: SheetOptions = _USUAL) -> "Sheet":
        """A text file, or the one sheet of a workbook that holds numbers."""
        sheets = cls.read_all(path, options)
        if len(sheets) > 1:
            raise InputError(f"{path}: the sheets {', '.join(sheets)} all hold numbers. Keep only one.")
        return next(iter(sheets.values()))

    @classmethod
    def read_all(cls, path: Path, options: SheetOptions = _USUAL) -> dict[str, "Sheet"]:
        if path.suffix.lower() not in WORKBOOKS:
            text, is_legacy = decode_table(path, options.encoding)
            lines = Lines(path, text, options.most_rows, options.too_many)
            return {"": cls(path, lines, lines.delimiter, is_legacy, options)}
        book = read_workbook(path, options.most_rows, options.too_many)
        sheets = {name: cls(path, rows, options=options) for name, rows in book.items() if any(map(_has_numbers, rows))}
        if not sheets:
            raise InputError(f"{path}: no sheet holds numbers. Check that the data were saved.")
        return sheets

    @cached_property
    def _decimal_mark(self) -> str | None:
        if self.options.decimal_mark != "auto":
            return self.options.decimal_mark
        if self.delimiter is None:
            return "either"  # a workbook's numbers have no format
        stride = 1 + len(self.rows) * len(self.rows[-1][1]) // _SAMPLED_CELLS
        cells = (cell for _, row in self.rows[::stride] for cell in row)
        return numbers.decimal_mark(cells, {",": "point", ";": "comma"}.get(self.delimiter))

    def number(self, line: int, cell: str, column: str, gaps: bool = False) -> float:
        """With `gaps`, an empty cell or a usual mark of a missing value gives NaN."""
        if gaps and numbers.is_gap(cell):
            return math.nan
        if self._decimal_mark is None and numbers.could_be_thousands(cell):
            key = self.options.mark_key
            remedy = f"Set {key} to point or comma." if key else "Save it without marks between the thousands."
            raise InputError(
                f"{self.path}, line {line}: the mark in {cell} could be for decimals or thousands. {remedy}"
            )
        value = numbers.parse(cell, self._decimal_mark or "either")
        value = math.nan if value is None else value
        if not abs(value) < _LARGEST:
            found = repr(cell[:40]) if cell else "an empty cell"
            raise InputError(
                f"{self.path}, line {line}: {column} should be a finite number, not {found}. Correct or delete the row."
            )
        return value

    def starts_with_quote(self, index: int) -> bool:
        """Whether a row's first cell, unlike some others, was written in quotes: as R marks a row's name as text."""
        text = self.rows.text(index).strip() if isinstance(self.rows, Lines) else ""
        return text.startswith('"') and not all(part.startswith('"') for part in text.split(self.delimiter)[1:] if part)

    def header(self, *names: str) -> int | None:
        """The index of the first row that holds all the names."""
        for index, (_, cells) in enumerate(self.rows[:50]):
            if set(names) <= {column_name(cell) for cell in cells}:
                return index
        return None

    def body(self, start: int) -> list[Row]:
        """The rows from `start` on, without comments."""
        return [row for row in self.rows[start:] if not COMMENT.match(row[1][0])]

    def table(self, required: Sequence[str], columns: Sequence[str] | None = None) -> "Table":
        """The rows under the header that names `required`, or under `columns` where the caller names them."""
        if columns is None:
            index = self.header(*required)
            if index is None:
                raise InputError(
                    f"{self.path}: no header row names the columns {', '.join(required)}; the file starts with "
                    f"{' | '.join(self.rows[0][1])[:80]!r}. Add or correct the header."
                )
            names, rows = [column_name(cell) for cell in self.rows[index][1]], self.body(index + 1)
        else:
            names, rows = [column_name(name) for name in columns], self.body(0)
            first = next(
                (i for i, (_, cells) in enumerate(rows) if 2 * sum(map(numbers.is_number, cells)) >= len(names)), 0
            )
            rows = rows[first:]
            if missing := [name for name in required if name not in names]:
                raise InputError(f"{self.path}: beat.columns lacks {', '.join(missing)}. Name every column in order.")
        if twice := [name for name, count in Counter(names).items() if count > 1 and name in required]:
            raise InputError(f"{self.path}: the column {twice[0]} appears twice. Remove or rename one.")
        if not rows:
            raise InputError(f"{self.path}: there are no rows under the header. Check that the data were saved.")
        units: dict[str, str] = {}
        while rows[1:] and not any(map(numbers.is_number, rows[0][1])) and len(rows[0][1]) >= len(required):
            words = zip(names, map(column_name, rows[0][1]), strict=False)
            units |= {name: word for name, word in words if word in UNIT_WORDS}
            rows = rows[1:]  # units, or further rows of the header
        while not names[-1]:
            names.pop()
        for line, cells in rows:
            if len(cells) < len(names) or any(cells[len(names) :]):
                raise InputError(
                    f"{self.path}, line {line}: {len(cells)} cells for {len(names)} columns. Correct or delete the "
                    "row; with decimal commas, separate the columns by semicolons or tabs."
                )
        return Table(self, names, rows, units)


@dataclass(frozen=True)
class Table:
    """Rows under named columns. `units` are those of length and time that a row under the header gives."""

    sheet: Sheet
    names: list[str]
    rows: list[Row]
    units: dict[str, str] = field(default_factory=dict)

    def unit_of(self, name: str) -> str:
        """The unit of length or time in a column's name or under it, or else ""."""
        return split_unit(name)[1] or self.units.get(name, "")

    def first_of(self, *names: str) -> str | None:
        return next((name for name in names if name in self.names), None)

    def cells(self, name: str) -> Array:
        index = self.names.index(name)
        return np.array([cells[index] for _, cells in self.rows])

    def numbers(self, name: str, gaps: bool = False) -> Array:
        index = self.names.index(name)
        return np.array([self.sheet.number(line, cells[index], name, gaps) for line, cells in self.rows])

    def integers(self, name: str, low: int, high: int) -> Array:
        values = self.numbers(name)
        wrong = (values != np.round(values)) | (values < low) | (values > high)
        self.refuse(wrong, f"{name} should be a whole number from {low} to {high}")
        return values.astype(int)

    def words(self, name: str, allowed: Sequence[str]) -> Array:
        values = np.char.lower(self.cells(name))
        self.refuse(~np.isin(values, allowed), f"{name} should be {' or '.join(allowed)}")
        return values

    def refuse_repeats(self, *keys: Array, hint: str = "") -> None:
        """Refuse a row whose keys equal those of an earlier one."""
        repeated = np.ones(len(self.rows), dtype=bool)
        repeated[np.unique(np.column_stack(keys), axis=0, return_index=True)[1]] = False
        self.refuse(repeated, f"it repeats an earlier entry{hint}")

    def refuse(self, wrong: Array, cause: str) -> None:
        if wrong.any():
            line, cells = self.rows[int(np.argmax(wrong))]
            raise InputError(
                f"{self.sheet.path}, line {line} ({', '.join(cells)[:60]}): {cause}. Mend that cell, or remove the row."
            )


def read_table(path: Path, required: Sequence[str], columns: Sequence[str] | None = None) -> Table:
    return Sheet.read(path).table(required, columns)

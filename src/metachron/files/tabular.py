"""Tables of numbers as people save them: any usual delimiter, decimal commas, titles, blank rows, loose headers."""

import csv
import math
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from metachron.base.arrays import Array
from metachron.errors import InputError
from metachron.files.containers import WORKBOOKS, read_workbook
from metachron.files.text import read_text

_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)
_COMMENT = re.compile(r"#(?![A-Z/0]+[!?]|N/[AV]|NV)")  # but not a spreadsheet's error, such as #DIV/0!
_LARGEST = 1e15

Row = tuple[int, list[str]]  # the line number and its cells


def _split(line: str, delimiter: str) -> list[str]:
    cells = line.split() if delimiter == " " else next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    return [cell.strip().strip("\"'\u200b").replace("\u2212", "-") for cell in cells]


def _delimiter(lines: list[str]) -> str:
    """The first delimiter that most lines hold. Commas come late because they may be decimal marks."""
    sample = [line.strip() for line in lines[-200:]]
    for delimiter in ";\t|,":
        if 2 * sum(delimiter in line for line in sample) > len(sample):
            spaced_decimals = delimiter == "," and any(re.search(r"\d +[-+]?\d+,\d", line) for line in sample[-1:])
            return " " if spaced_decimals else delimiter
    return " "


def is_number(cell: str) -> bool:
    return bool(_NUMBER.fullmatch(cell.replace(",", ".")))


def is_gap(cell: str) -> bool:
    return cell.lower() in ("", "nan", "-nan", "na", "n/a", "#n/a", "#nv", "none", "null")


def _has_numbers(row: Row) -> bool:
    return sum(map(is_number, row[1])) > 1


def column_name(cell: str) -> str:
    """A header cell in lower case with underscores: 'X (µm)' is x_um."""
    return re.sub(r"[^a-z0-9]+", "_", re.sub("[µμ]", "u", cell.lower())).strip("_")


@dataclass(frozen=True)
class Sheet:
    """The non-blank rows of a file, split into cells."""

    path: Path
    rows: list[Row]

    @classmethod
    def read(cls, path: Path) -> "Sheet":
        """A text file, or the one sheet of a workbook that holds numbers."""
        sheets = cls.read_all(path)
        if len(sheets) > 1:
            raise InputError(f"{path}: the sheets {', '.join(sheets)} all hold numbers. Keep only one.")
        return next(iter(sheets.values()))

    @classmethod
    def read_all(cls, path: Path) -> dict[str, "Sheet"]:
        if path.suffix.lower() not in WORKBOOKS:
            return {"": cls._from_text(path)}
        sheets = {name: rows for name, rows in read_workbook(path).items() if any(map(_has_numbers, rows))}
        if not sheets:
            raise InputError(f"{path}: no sheet holds numbers. Open it and save it, so that formulas have values.")
        return {name: cls(path, rows) for name, rows in sheets.items()}

    @classmethod
    def _from_text(cls, path: Path) -> "Sheet":
        numbered = enumerate(read_text(path, legacy=True).split("\n"), 1)
        lines = [(number, line) for number, line in numbered if line.strip(' \t,;|"\xa0')]
        delimiter = _delimiter([line for _, line in lines if not _COMMENT.match(line.lstrip())])
        try:
            rows = [(number, _split(line, delimiter)) for number, line in lines]
        except csv.Error as error:
            raise InputError(f"{path}: not a table ({error}). Export it as CSV.") from None
        if not rows:
            raise InputError(f"{path}: the file is empty. Check that it was saved.")
        return cls(path, rows)

    def number(self, line: int, cell: str, column: str, gaps: bool = False) -> float:
        """With `gaps`, an empty cell or a usual mark of a missing value gives NaN."""
        if gaps and is_gap(cell):
            return math.nan
        value = float(cell.replace(",", ".")) if is_number(cell) else math.nan
        if not abs(value) < _LARGEST:
            found = repr(cell[:40]) if cell else "an empty cell"
            raise InputError(
                f"{self.path}, line {line}: {column} should be a finite number, not {found}. Correct or delete the row."
            )
        return value

    def header(self, *names: str) -> int | None:
        """The index of the first row that holds all the names."""
        for index, (_, cells) in enumerate(self.rows[:50]):
            if set(names) <= {column_name(cell) for cell in cells}:
                return index
        return None

    def body(self, start: int) -> list[Row]:
        """The rows from `start` on, without comments."""
        return [row for row in self.rows[start:] if not _COMMENT.match(row[1][0])]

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
            first = next((i for i, (_, cells) in enumerate(rows) if 2 * sum(map(is_number, cells)) >= len(names)), 0)
            rows = rows[first:]
            if missing := [name for name in required if name not in names]:
                raise InputError(f"{self.path}: beat.columns lacks {', '.join(missing)}. Name every column in order.")
        if twice := [name for name, count in Counter(names).items() if count > 1 and name in required]:
            raise InputError(f"{self.path}: the column {twice[0]} appears twice. Remove or rename one.")
        if not rows:
            raise InputError(f"{self.path}: no rows under the header. Check that the data were saved.")
        while not names[-1]:
            names.pop()
        for line, cells in rows:
            if len(cells) < len(names) or any(cells[len(names) :]):
                raise InputError(
                    f"{self.path}, line {line}: {len(cells)} cells for {len(names)} columns. Correct or delete the "
                    "row; with decimal commas, separate the columns by semicolons or tabs."
                )
        return Table(self, names, rows)


@dataclass(frozen=True)
class Table:
    """Rows under named columns."""

    sheet: Sheet
    names: list[str]
    rows: list[Row]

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
            raise InputError(f"{self.sheet.path}, line {line} ({', '.join(cells)[:60]}): {cause}. Correct the row.")


def read_table(path: Path, required: Sequence[str], columns: Sequence[str] | None = None) -> Table:
    return Sheet.read(path).table(required, columns)

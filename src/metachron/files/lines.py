"""Text as rows of cells. Rows are split only when they are used, so that a wide table takes little memory."""

import csv
import re
from collections.abc import Sequence
from pathlib import Path
from typing import overload

from metachron.errors import InputError
from metachron.files.numbers import is_number
from metachron.files.text import as_typed

Row = tuple[int, list[str]]  # the line number and its cells

COMMENT = re.compile(r"#(?![A-Z/0]+[!?]|N/[AV]|NV)")  # but not a spreadsheet's error, such as #DIV/0!
_CONTENT = re.compile(r'[^\s,;|"]')
_NEEDS_CLEANING = re.compile(r"""[ "'\xa0\u200b\t]""")
_LONGEST_LINE = 2_000_000
_SAMPLE = 200


def _clean(cell: str) -> str:
    cell = cell.strip().strip("\u200b")
    is_quoted = len(cell) > 1 and cell[0] == cell[-1] and cell[0] in "\"'"
    return cell[1:-1] if is_quoted and is_number(cell[1:-1]) else as_typed(cell)


def split(line: str, delimiter: str) -> list[str]:
    if '"' in line:
        text = line.strip().replace("\t", " ") if delimiter == " " else line
        return list(map(_clean, next(csv.reader([text], delimiter=delimiter, skipinitialspace=True))))
    cells = line.split() if delimiter == " " else line.split(delimiter)
    return list(map(_clean, cells)) if _NEEDS_CLEANING.search(line.replace(delimiter, "")) else cells


def _delimiter(lines: list[str]) -> str:
    """The first delimiter that most lines of data hold. Commas come late because they may be decimal marks."""
    sample = [line.strip()[:10_000] for line in lines[-_SAMPLE:] if not COMMENT.match(line.lstrip())]
    of_numbers = [line for line in sample if 2 * len(re.findall(r"[\d.,;|\t +-]", line)) > len(line)]
    sample = of_numbers or sample  # a preamble may be longer than the table
    for delimiter in ";\t|,":
        if 2 * sum(delimiter in line for line in sample) > len(sample):
            spaced_decimals = (
                delimiter == ","
                and re.fullmatch(r"[\d\s,+eE-]+", sample[-1])
                and re.search(r"\d +[-+]?\d+,\d", sample[-1])
            )
            return " " if spaced_decimals else delimiter
    return " "


class Lines(Sequence[Row]):
    """The lines of a text that are not blank. Over `most` of them are refused, for the reason `too_many`."""

    def __init__(self, path: Path, text: str, most: float = float("inf"), too_many: str = "") -> None:
        self._path, self._numbers, self._lines = path, [], []
        number, start = 1, 0
        while content := _CONTENT.search(text, start):
            first = max(text.rfind("\n", start, content.start()) + 1, start)
            number += text.count("\n", start, first)
            end = text.find("\n", first)
            start = len(text) if end < 0 else end
            if start - first > _LONGEST_LINE:
                raise InputError(
                    f"{path}, line {number}: this line has over {_LONGEST_LINE:,} characters, so it cannot be a row of "
                    "a table. Export it as CSV."
                )
            self._numbers.append(number)
            self._lines.append(text[first:start])
            if len(self._lines) > most:
                raise InputError(f"{path}: {too_many}")
        if not self._lines:
            raise InputError(f"{path}: the file is empty. Check that it was saved.")
        self.delimiter = _delimiter(self._lines)

    def __len__(self) -> int:
        return len(self._lines)

    def text(self, index: int) -> str:
        return self._lines[index]

    @overload
    def __getitem__(self, index: int) -> Row: ...
    @overload
    def __getitem__(self, index: slice) -> list[Row]: ...
    def __getitem__(self, index: int | slice) -> Row | list[Row]:
        if isinstance(index, slice):
            return [self[n] for n in range(*index.indices(len(self)))]
        try:
            return self._numbers[index], split(self._lines[index], self.delimiter)
        except csv.Error as error:
            raise InputError(
                f"{self._path}, line {self._numbers[index]}: not a table ({error}). Export it as CSV."
            ) from None

"""The rows of a tissue's table that are cilia: without comments and totals, and of one image."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

import numpy as np
from pydantic import Field

from metachron.base.arrays import Array
from metachron.errors import InputError
from metachron.files.account import Account, listed
from metachron.files.lines import COMMENT
from metachron.files.numbers import DecimalMark, is_number
from metachron.files.tabular import Sheet, SheetOptions
from metachron.geometry.table.columns import Column
from metachron.geometry.table.header import Header

ImageChoice = Annotated[str | int | list[str | int], Field(description="One name, or one for each column of images")]

_SUMMARY = re.compile(
    r"(grand |sub-?)?(totals?|sum|summe|gesamt|mean|average|avg|mittelwert|moyenne|median|sd|sem|se|std\.? ?(dev)?\.?"
    r"|st\.? ?(dev|err)\.?|s\.[de]\.(m\.)?|standard (deviation|error)|variance"
    r"|min|max|minimum|maximum|count|n ?=.*)( \(.*\))?:?",
    re.IGNORECASE,
)
_ALSO_A_NAME = re.compile(r"se|sd|sem|min|max", re.IGNORECASE)  # as of a cell in the south-east
_PICTURE = re.compile(r".*?\.(tiff?|png|jpe?g|czi|nd2|lif|lsm|oib|ims|avi)\b", re.IGNORECASE)
_LABELS = 3  # the first columns, in which a row's name is sought


@dataclass(frozen=True, eq=False)
class Rows:
    """The line number of each row, and the `cells` of some columns by their index."""

    sheet: Sheet
    lines: Array
    cells: dict[int, Array]

    def __len__(self) -> int:
        return len(self.lines)

    def texts(self, column: Column) -> Array:
        return self.cells[column.index]

    def numbers(self, column: Column) -> Array:
        rows = zip(self.lines.tolist(), self.texts(column), strict=True)
        return np.array([self.sheet.number(line, cell, column.name) for line, cell in rows])

    def where(self, kept: Array) -> "Rows":
        return Rows(self.sheet, self.lines[kept], {index: cells[kept] for index, cells in self.cells.items()})


def open_table(path: Path, layout: str, most_cilia: int, encoding: str | None, decimal_mark: DecimalMark) -> Sheet:
    most_rows = 3 * most_cilia  # a table may hold several images
    too_many = f"over {most_rows:,} rows, and {layout} is limited to {most_cilia:,} cilia. Take a part."
    return Sheet.read(path, SheetOptions(most_rows, too_many, encoding, decimal_mark, "tissue.decimal_mark"))


def _shift_for_row_names(sheet: Sheet, header: Header) -> int:
    """R writes a name before each row, and none above those."""
    width, sample = len(header.columns), [cells for _, cells in sheet.rows[header.first_row : header.first_row + 50]]
    if not sample or any(len(cells) != width + 1 or not cells[-1] for cells in sample) or header.tool == "CiliaQ":
        return 0
    is_counted = [cells[0] for cells in sample] == [str(n + 1) for n in range(len(sample))]
    are_quoted = all(sheet.starts_with_quote(header.first_row + n) for n in range(len(sample)))
    if is_counted or are_quoted or not any(is_number(cells[0]) for cells in sample):
        return 1
    raise InputError(
        f"{sheet.path}: each row has {width + 1} cells for {width} columns, so it is open which is which. Name every "
        "column; with decimal commas, separate the columns by semicolons or tabs."
    )


def _is_comment(cells: list[str], header: Header) -> bool:
    """A row that starts with # is one, unless that is the start of its label, as in #2."""
    if not COMMENT.match(cells[0]):
        return False
    is_label = header.columns[0] not in (header.x, header.y) and re.fullmatch(r"#\w+", cells[0])
    return not (is_label and len(cells) >= len(header.columns) and is_number(cells[header.x.index]))


def _could_be_statistics(rows: Rows, header: Header, is_named: Array) -> bool:
    """Whether the named rows lack a position, or hold the spread or an extreme of the others' in both x and y."""
    for axis in (header.x, header.y):
        if not all(map(is_number, rows.texts(axis))):
            return True
        if np.sum(~is_named) < 2:
            return False
        values, others = rows.where(is_named).numbers(axis), rows.where(~is_named).numbers(axis)
        spreads = [others.std(ddof=ddof) / root for ddof in (0, 1) for root in (1, len(others) ** 0.5)]
        statistics = np.array([*spreads, others.min(), others.max()])
        if not np.isclose(values[:, None], statistics, rtol=0.03, atol=0.051).any(axis=1).all():
            return False
    return True


def _without_summaries(rows: Rows, header: Header, labels: Sequence[Column], account: Account) -> Rows:
    is_summary, names = np.zeros(len(rows), dtype=bool), []
    for column in labels:
        texts = rows.texts(column)
        found = [text for text in dict.fromkeys(texts) if _SUMMARY.fullmatch(text)]
        is_named = np.isin(texts, found)
        if found and (not all(map(_ALSO_A_NAME.fullmatch, found)) or _could_be_statistics(rows, header, is_named)):
            is_summary |= is_named
            names += found
    if names:
        account.warn(f"the rows named {listed(names)} were taken for statistics of the others, and left out.")
    return rows.where(~is_summary)


def read_rows(sheet: Sheet, header: Header, wanted: Sequence[Column], account: Account) -> Rows:
    labels = [*header.columns[:_LABELS], *header.with_role("cell"), *header.looking_like("cell")]
    telltales = [column for what in ("image", "object", "vertex") for column in header.looking_like(what)]
    indices = sorted({column.index for column in [*wanted, *labels, *telltales, *header.with_role("image")]})
    shift, width = _shift_for_row_names(sheet, header), len(header.columns)
    named = max(column.index for column in header.columns if column.title) + 1
    lines, kept, remarks = [], [], []
    for number in range(header.first_row, len(sheet.rows)):
        line, cells = sheet.rows[number]
        cells = cells[shift:] or [""]
        if cells[0].startswith("#") and _is_comment(cells, header):
            if sum(map(is_number, cells)) and len(cells) >= named:
                account.warn(f"line {line} starts with #, and was left out as a comment.")
            continue
        if len(cells) < named or (sheet.delimiter in (",", " ") and header.tool != "CiliaQ" and any(cells[width:])):
            if _SUMMARY.fullmatch(cells[0]) or not any(map(is_number, cells)):
                remarks.append(line)
                continue
            if sheet.delimiter in (",", " ") or len(cells) <= max(header.x.index, header.y.index):
                raise InputError(
                    f"{sheet.path}, line {line}: {len(cells)} cells for {named} columns. Correct or delete the row; "
                    "with decimal commas, separate the columns by semicolons or tabs."
                )
        cells += [""] * (width - len(cells))
        lines.append(line)
        kept.append([cells[index] for index in indices])
    if not lines:
        raise InputError(f"{sheet.path}: there are no rows under the header. Check that the data were saved.")
    table = np.empty((len(kept), len(indices)), dtype=object)
    table[:] = kept
    rows = _without_summaries(
        Rows(sheet, np.array(lines), dict(zip(indices, table.T, strict=True))), header, labels, account
    )
    rows = _without_remarks(rows, header, remarks, account)
    _warn_of_unnamed_mean(rows, header, account)
    return rows


def _warn_of_unnamed_mean(rows: Rows, header: Header, account: Account) -> None:
    """Among the last three rows, under at least five others, and to a hundredth of their scatter."""
    texts = np.column_stack([rows.texts(header.x), rows.texts(header.y)])
    if len(rows) < 6 or not all(map(is_number, texts.ravel())):
        return
    places = np.column_stack([rows.numbers(header.x), rows.numbers(header.y)])
    for row in range(max(5, len(rows) - 3), len(rows)):
        if np.all(np.abs(places[row] - places[:row].mean(axis=0)) < 0.01 * places[:row].std(axis=0)):
            account.warn(f"line {rows.lines[row]} holds the mean of the rows above it. If it is no cilium, delete it.")


def _without_remarks(rows: Rows, header: Header, remarks: list[int], account: Account) -> Rows:
    """Text without any number may follow the table, and the header may be repeated where tables were joined."""
    is_kept = rows.texts(header.x) != header.x.title
    for row in reversed(range(len(rows))):
        if any(is_number(cells[row]) for cells in rows.cells.values()) or rows.texts(header.y)[row]:
            break
        is_kept[row] = False
    if not is_kept.any():
        raise InputError(
            f"{rows.sheet.path}: no row under the header holds a position. Check that the data were saved."
        )
    if left_out := sorted([*remarks, *rows.lines[~is_kept].tolist()]):
        account.warn(f"{len(left_out)} lines without a position were left out, from line {left_out[0]} on.")
    return rows.where(is_kept)


def _images(rows: Rows, column: Column, is_image_column: bool) -> Array | None:
    """Each row's image by this column, if it names several. Fiji's labels start with the picture's file."""
    texts = rows.texts(column)
    if not is_image_column:
        if column.role is not None or not _PICTURE.match(texts[0]):
            return None
        texts = np.array([found[0] if (found := _PICTURE.match(text)) else text for text in texts], dtype=object)
    return np.array([text.removesuffix(".0") for text in texts], dtype=object)


def of_one_image(rows: Rows, header: Header, image: ImageChoice | None, account: Account) -> tuple[Rows, list[Column]]:
    """The rows of the `image`, and the columns that told it. Each column that names several takes one choice."""
    chosen = [] if image is None else [str(one) for one in image] if isinstance(image, list) else [str(image)]
    named, left, used = header.with_role("image") + header.looking_like("image"), list(chosen), []
    for column in dict.fromkeys(named + header.columns[:_LABELS]):
        images = _images(rows, column, column in named)
        names = [] if images is None else list(dict.fromkeys(images))
        if left and left[0].removesuffix(".0") in names and (len(names) > 1 or len(named) == 1):
            rows = rows.where(np.asarray(images) == left[0].removesuffix(".0"))
            account.taken.append(f"the rows whose {column.name!r} is {left.pop(0)!r}")
            used.append(column)
        elif len(names) > 1:
            how = (
                f"Add one of them to tissue.image, as in [{', '.join(chosen)}, {names[0]}]"
                if len(left) < len(chosen)
                else "Set tissue.image to one of them"
            )
            raise InputError(
                f"{rows.sheet.path}: the column {column.name!r} names several images: {listed(names)}. {how}. If "
                f"all rows are one tissue, set tissue.columns: {{{column.name!r}: ignore}}."
            )
    if left and not any(left[0] in rows.texts(column) for column in named):
        raise InputError(
            f"{rows.sheet.path}: tissue.image is {left[0]!r}, but no column names such an image. Remove it, or name "
            "the column with tissue.columns, such as {picture: image}."
        )
    return rows, used

"""experiments.csv in words, and as a page."""

from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd

from metachron.experiments.measured import CLOSE, CLOSE_CYCLES, CLOSE_DEG
from metachron.measures.words import rounded

RULE = (
    f"A prediction agrees if it lies within {CLOSE:.0%} of the measured value, within {CLOSE_DEG}° of a direction, "
    f"within {CLOSE_CYCLES} cycles of a phase difference, inside a measured interval or below a measured bound. A "
    "statement agrees if it holds in most runs."
)


def _value(row: Mapping[Any, Any], column: str) -> str:
    value = row[column]
    if pd.isna(value):
        return "–"
    if row["kind"] == "share":
        return {0: "no", 1: "yes"}.get(value, f"in {value:.0%}")
    bound = "under " if row["kind"] == "upper bound" and column == "measured" else ""
    unit = row["unit"] if isinstance(row["unit"], str) else ""
    text = f"{value:g}" if column == "measured" else rounded(round(value, 6), row["error"])
    if row["kind"] == "interval" and column == "measured":
        text = f"{value - row['tolerance']:g} to {value + row['tolerance']:g}"
    return f"{bound}{text}{'' if unit == '°' else ' '}{unit}".strip()


def _count(table: pd.DataFrame) -> str:
    judged = table[table["verdict"] != "no verdict"]
    return f"{(judged['verdict'] == 'agrees').sum()} of {len(judged)} predictions agree with the measurements"


def in_words(table: pd.DataFrame) -> Iterator[str]:
    yield f"{_count(table)}. experiments/experiments.md has them all, with the rule by which they are judged."
    for row in table[(table["status"] == "calibrated") & table["measured"].isna()].to_dict("records"):
        yield f"Calibrated ({row['experiment']}): the {row['quantity']} is {_value(row, 'ours')}."
    for row in table[table["verdict"] == "misses"].to_dict("records"):
        miss = f"A miss ({row['experiment']}): {row['quantity']}."
        if row["kind"] == "share" or pd.isna(row["ours"]):
            yield f"{miss} {row['note']}"
        else:
            yield f"{miss} We find {_value(row, 'ours')}, against the measured {_value(row, 'measured')}."


def cells_of(row: Mapping[Any, Any]) -> dict[str, str]:
    """A row of experiments.csv as text, by the headings of its columns."""
    return {
        "Quantity": row["quantity"],
        "Measured": _value(row, "measured"),
        "Ours": _value(row, "ours"),
        "Ratio": "" if pd.isna(row["ratio"]) or row["kind"] == "share" else f"{row['ratio']:.2f}",
        "Verdict": "calibrated" if row["status"] == "calibrated" else row["verdict"],
        "Note": row["note"] if isinstance(row["note"], str) else "",
    }


def markdown_table(rows: list[dict[str, str]]) -> str:
    """The keys of the rows are the headings."""
    lines = [list(rows[0]), ["---"] * len(rows[0]), *(row.values() for row in rows)]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def markdown_page(table: pd.DataFrame) -> str:
    lines = ["# The model against experiments", "", f"{_count(table)}. {RULE}"]
    for experiment, rows in table.groupby("experiment", sort=False):
        lines += ["", f"## {experiment}", "", markdown_table([cells_of(row) for row in rows.to_dict("records")])]
        sources = [source for source in rows["source"].dropna().unique() if source]
        lines += ["", f"Measured values: {'; '.join(sources)}."]
    return "\n".join([*lines, ""])

"""Put tables of results into the manual, from the files of the runs.

A page marks each place with `<!-- table: NAME -->` and `<!-- end -->`.
"""

import re
from collections.abc import Callable
from functools import partial
from pathlib import Path

import pandas as pd

from metachron.base.display import capitalised
from metachron.experiments import measured
from metachron.experiments.table import cells_of, markdown_table
from metachron.experiments.whole_cell import motion_of

DOCS = Path(__file__).parents[1]


def claims(run: Path) -> str:
    lines = (run / "validation" / "validation.md").read_text(encoding="utf-8").splitlines()
    return "\n".join(line.rsplit("|", 2)[0] + "|" for line in lines if line.startswith("|"))  # without the sources


def reach(run: Path) -> str:
    return markdown_table(
        [
            {
                "Model": {"hydrodynamic": "eight neighbours", "many-body": "no cut-off"}[row["model"]],
                "Stable waves, of 256": f"{row['stable']}",
                "Dominant wave": f"{row['kind']}, for {row['fraction']:.0%} of the starts",
                "Its relaxation time τ": f"{row['tau']:.0f} T0",
                "Exponent of τ against L, in the three largest boxes": f"{row['exponent_large']:.2f}",
            }
            for row in pd.read_csv(run / "reach" / "reach.csv").to_dict("records")
        ]
    )


def headline(run: Path) -> str:
    """The README's table: the paper's main results, ours with its model, and ours without its cut-off."""
    every = pd.read_csv(run / "validation" / "validation.csv")
    basin, stable, exponent, threshold = (
        every[every["claim"].str.startswith(start)].iloc[0]
        for start in ("Basin of k_I ", "Multistability", "Exponent", "Disorder threshold")
    )
    pairs, uncut = pd.read_csv(run / "reach" / "reach.csv").to_dict("records")
    rows = {
        "The wave that most random starts reach": [
            f"dexioplectic, {100 * basin['published']:.0f} %",
            f"{pairs['kind']}, {100 * basin['ours']:.0f} ± {100 * basin['error']:.0f} %",
            f"{uncut['kind']}, {100 * uncut['fraction']:.0f} ± {100 * uncut['error']:.0f} %",
        ],
        "Stable waves, of 256": ["several", f"{stable['ours']:.0f}", f"{uncut['stable']}"],
        "The time to recover from a disturbance grows as the carpet's side to the power": [
            f"{exponent['published']:g}",
            f"{exponent['ours']:.2f} ± {exponent['error']:.2f}",
            f"{uncut['exponent_large']:.2f}, in the largest boxes",
        ],
        "The scatter of frequencies at which synchrony is lost": [
            f"{100 * threshold['published']:.2f} %",
            f"{100 * threshold['ours']:.2f} %",
            "not computed",
        ],
    }
    columns = ["Result", "The paper", "Ours, with its model", "Ours, with all cilia coupled"]
    return markdown_table([dict(zip(columns, [name, *cells], strict=True)) for name, cells in rows.items()])


def experiment(name: str, quantities: str, run: Path) -> str:
    """The rows of one experiment whose quantity matches the pattern."""
    table = pd.read_csv(run / "experiments" / "experiments.csv")
    chosen = table[(table["experiment"] == name) & table["quantity"].str.contains(quantities)]
    columns = ["Quantity", "Measured", "Ours", "Verdict"]
    rows = map(cells_of, chosen.to_dict("records"))
    return markdown_table([{column: cells[column] for column in columns} for cells in rows])


def boxes(run: Path) -> str:
    """A row for each box of Paramecium cilia, whose quantities are named like "speed: the box"."""
    table = pd.read_csv(run / "experiments" / "experiments.csv")
    rows: dict[str, dict[str, str]] = {}
    for row in table[table["experiment"] == measured.PARAMECIUM].to_dict("records"):
        quantity, _, box = row["quantity"].partition(": ")
        if quantity in ("direction", "wavelength", "speed"):
            cells = {name: text.removesuffix(" lengths a beat") for name, text in cells_of(row).items()}
            column = "Speed in lengths a beat" if quantity == "speed" else capitalised(quantity)
            source = f"{box.partition(',')[0]}, measured"
            rows.setdefault(source, {"Cilia": source})[column] = cells["Measured"]
            rows.setdefault(box, {"Cilia": box})[column] = cells["Ours"] + " (agrees)" * (row["verdict"] == "agrees")
    return markdown_table(list(rows.values()))


def whole_cells(run: Path) -> str:
    rows = []
    for row in pd.read_csv(run / "experiments" / "whole_cells.csv").to_dict("records"):
        speed, spin, pitch = motion_of(row)
        own = f"{row.get('wavelength_um', 0):.0f} µm at {row.get('direction_deg', 0):.0f}°"
        rows.append(
            {
                "Wave": own if row["beating"] == "free" else "imposed",
                "Stroke angle": f"{row['stroke_deg']:+.0f}°",
                "Speed in µm/s": f"{speed.value:.0f}",
                "Spin in rad/s": f"{spin.value:+.1f}",
                "Pitch in mm": f"{pitch.value / 1e3:.2f}",
            }
        )
    return markdown_table(rows)


TABLES: dict[str, Callable[[Path], str]] = {
    "claims": claims,
    "reach": reach,
    "headline": headline,
    "pairs": partial(experiment, measured.PAIR, "^(?!efficiency|.*fitted sine)"),
    "chlamydomonas": partial(experiment, measured.CHLAMYDOMONAS, ""),
    "boxes": boxes,
    "imposed-boxes": partial(experiment, measured.PARAMECIUM, "measured wave imposed"),
    "whole-cells": whole_cells,
}


def put_in(name: str, run: Path) -> None:
    table = TABLES[name](run)
    place = re.compile(rf"(?<=<!-- table: {name} -->\n).*?(?=<!-- end -->)", re.DOTALL)
    for page in [DOCS.parent / "README.md", *DOCS.glob("**/*.md")]:
        text = page.read_text(encoding="utf-8")
        if place.search(text):
            page.write_text(place.sub(lambda _: f"\n{table}\n\n", text, count=1), encoding="utf-8")

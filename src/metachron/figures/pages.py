"""The validation table as a page to read, in Markdown and in HTML."""

import pandas as pd

from metachron.analysis.claims import NO_TEST, NOT_APPLICABLE


def _readable(table: pd.DataFrame) -> pd.DataFrame:
    rows = []
    for row in table.to_dict("records"):
        ours = "–" if pd.isna(row["ours"]) else f"{row['ours']:.4g}"
        ours += "" if pd.isna(row["error"]) else f" ± {row['error']:.2g}"
        test = row["test"] if row["test"] != "within" else f"± {row['tolerance']:g}" if row["tolerance"] else "exact"
        verdict = {"True": "yes", "False": "NO"}.get(str(row["holds"]), NOT_APPLICABLE)
        published = f"{row['published']:g}"
        if row["test"] == NO_TEST:
            published, test, verdict = "–", "–", "no verdict"
        verdict += f" ({row['note']})" if row["note"] else ""
        rows.append((row["claim"], published, ours, test, verdict, row["source"]))
    return pd.DataFrame(rows, columns=["Claim", "Published", "Ours", "Tolerance", "Holds", "Source"])


def _headline(table: pd.DataFrame) -> str:
    verdicts = table["holds"].astype(str)
    held, failed = (verdicts == "True").sum(), (verdicts == "False").sum()
    return (
        f"Claims that hold: {held}. That do not: {failed}. Without a verdict: {len(table) - held - failed}. "
        "Our values carry one standard error where they are sampled or fitted."
    )


def markdown_page(table: pd.DataFrame) -> str:
    rows = _readable(table)
    lines = ["| " + " | ".join(row) + " |" for row in [rows.columns, ["---"] * rows.shape[1], *rows.to_numpy()]]
    return "\n".join(["# Validation", "", _headline(table), "", *lines, ""])


def html_page(table: pd.DataFrame) -> str:
    style = (
        "body{font-family:sans-serif;margin:2em}td,th{padding:.3em .8em;text-align:left;border-bottom:1px solid #ccc}"
    )
    head = f'<!doctype html><meta charset="utf-8"><title>Validation</title><style>{style}</style>'
    return f"{head}<h1>Validation</h1><p>{_headline(table)}</p>{_readable(table).to_html(index=False, border=0)}\n"

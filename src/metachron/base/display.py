"""How results show in a notebook."""

from collections.abc import Mapping
from html import escape
from typing import Any


def summary_as_html(words: object, summary: Mapping[str, Any]) -> str:
    """The result in words, above a table of those values of its summary that it has."""
    shown = {name: f"{value:.4g}" if isinstance(value, float) else str(value) for name, value in summary.items()}
    rows = [
        f"<tr><th>{escape(name)}</th><td>{escape(text)}</td></tr>"
        for name, text in shown.items()
        if text not in ("nan", "None")
    ]
    return f"<p>{escape(str(words))}</p><table>{''.join(rows)}</table>"

"""Run the tutorial's notebook, and write it with its results as a page of the manual."""

import base64
import tempfile
from pathlib import Path
from typing import Any

import nbformat
from nbclient import NotebookClient

DOCS = Path(__file__).parents[1]
NOTICE = "<!-- `make tutorial` writes this page. Edit tutorial.ipynb. -->"


def executed() -> Any:
    notebook = nbformat.read(DOCS / "tutorial.ipynb", as_version=4)
    with tempfile.TemporaryDirectory() as folder:
        return NotebookClient(notebook, timeout=600, resources={"metadata": {"path": folder}}).execute()


def write_page(notebook: Any) -> None:
    parts, pictures = [NOTICE], 0
    for cell in notebook.cells:
        parts.append(cell.source if cell.cell_type == "markdown" else f"```python\n{cell.source}\n```")
        for output in cell.get("outputs", []):
            data = output.get("data", {})
            if "image/png" in data:
                pictures += 1
                name = f"figures/tutorial{pictures}.png"
                (DOCS / name).write_bytes(base64.b64decode(data["image/png"]))
                parts.append(f"![The picture of step {pictures}]({name})")
            elif text := data.get("text/plain") or (output.get("name") == "stdout" and output["text"]):
                parts.append(f"```text\n{text.rstrip()}\n```")
    (DOCS / "tutorial.md").write_text("\n\n".join(parts) + "\n", encoding="utf-8")


if __name__ == "__main__":
    write_page(executed())

"""The manual agrees with the code, and its notebook and its Python examples run."""

import re
import runpy

import nbformat
import pytest
from helpers import ROOT

import metachron
from metachron.pipeline.config import Config
from metachron.pipeline.loading import all_keys, load_config

DOCS = ROOT / "docs"


def test_the_reference_is_what_the_code_gives_and_lists_every_public_name():
    for file, page in runpy.run_path(DOCS / "tools" / "reference.py")["PAGES"].items():
        assert (DOCS / "reference" / file).read_text() == page(), "run: make config"
    text = (DOCS / "reference" / "python.md").read_text()
    assert [name for name in metachron.__all__ if f"### {name}" not in text] == []
    assert "|  |" not in (DOCS / "reference" / "config.md").read_text()  # a key without a meaning


def test_the_reference_gives_each_key_the_range_that_is_enforced():
    text = (DOCS / "reference" / "config.md").read_text()
    ranges = re.findall(r"^\| `(\w+)\.(\w+)` .* \| integer ([\d,]+) to ([\d,]+)", text, re.MULTILINE)
    assert len(ranges) > 25
    for block, name, *limits in ranges:
        least, most = (int(limit.replace(",", "")) for limit in limits)
        assert [getattr(getattr(load_config({block: {name: one}}), block), name) for one in (least, most)] == [
            least,
            most,
        ]
        for beyond in (least - 1, most + 1):
            with pytest.raises(metachron.InputError, match=f"{block}.{name}: "):
                load_config({block: {name: beyond}})


def test_the_manual_names_only_keys_and_configs_that_exist():
    text = "".join(path.read_text() for path in [ROOT / "README.md", *DOCS.glob("**/*.md")])
    named = set(re.findall(rf"`((?:{'|'.join(Config.model_fields)})\.\w+)[`:]", text))
    files = (".png", ".csv", ".json", ".npz", ".md", ".gif", ".tif", ".pvd", ".vtu", ".yaml")
    assert {key for key in named if not key.endswith(files)} - set(all_keys()) == set()
    assert [path for path in re.findall(r"config/[\w/-]+\.yaml", text) if not (ROOT / path).exists()] == []


def test_every_figure_is_shown_and_can_be_remade():
    tool, files = runpy.run_path(DOCS / "tools" / "figures.py"), {path.name for path in DOCS.glob("figures/*")}
    text = "".join(path.read_text() for path in [ROOT / "README.md", *DOCS.glob("**/*.md")])
    assert files == set(re.findall(r"figures/([\w-]+\.(?:png|gif))[)\"]", text))
    of_runs = {name for name in files if not name.startswith(tuple(tool["SCRIPTS"]))}
    assert of_runs == {name for run in tool["RUNS"] for name in run.figures}


def test_every_table_of_results_has_its_place_and_its_run():
    text = "".join(path.read_text() for path in [ROOT / "README.md", *DOCS.glob("**/*.md")])
    made = [name for run in runpy.run_path(DOCS / "tools" / "figures.py")["RUNS"] for name in run.tables]
    assert sorted(re.findall(r"<!-- table: ([\w-]+) -->\s+\|", text)) == sorted(made)
    assert set(made) == set(runpy.run_path(DOCS / "tools" / "tables.py")["TABLES"])


def test_the_tutorials_page_is_its_notebook():
    page = (DOCS / "tutorial.md").read_text()
    assert all(cell.source in page for cell in nbformat.read(DOCS / "tutorial.ipynb", 4).cells), "run: make tutorial"


@pytest.mark.slow
def test_the_tutorial_runs_with_a_picture_at_each_step_and_results_in_words():
    cells = runpy.run_path(DOCS / "tools" / "tutorial.py")["executed"]().cells
    shown = [output["data"] for cell in cells for output in cell.get("outputs", []) if "data" in output]
    steps = sum(len(re.findall(r"^## \d", cell.source, re.MULTILINE)) for cell in cells)
    assert sum("image/png" in data for data in shown) == steps == 7
    html = "".join(data.get("text/html", "") for data in shown)
    assert "dexioplectic" in html and "The transport speed" in html


@pytest.mark.slow
@pytest.mark.parametrize("page", ["beats", "tissues", "flows", "bodies"])
def test_the_python_examples_of_a_guide_run(tmp_path, monkeypatch, capsys, page):
    monkeypatch.chdir(tmp_path)
    names = {}
    for example in re.findall(r"```python\n(.*?)```", (DOCS / "guides" / f"{page}.md").read_text(), re.DOTALL):
        exec(example, names)
    printed = capsys.readouterr().out
    assert printed and "nan" not in printed.split()

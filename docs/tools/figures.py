"""Remake the manual's figures from the shipped configs, with the tables of the same runs: all, or those named.

The runs go to results/, and are repeated only as far as they are out of date. All of them take some hours.
"""

import os
import runpy
import shlex
import shutil
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

from PIL import Image

TOOLS = Path(__file__).parent
ROOT, FOLDER = TOOLS.parents[1], TOOLS.parent / "figures"
WIDTH = 1500  # pixels


class Run(NamedTuple):
    """The `arguments` of `metachron run`, and the manual's names for the files that it leaves in its `folder`.

    The `tables` of tables.py are made from that folder too.
    """

    arguments: str
    folder: str
    figures: dict[str, str]
    tables: tuple[str, ...] = ()


def _example(name: str, targets: str, **figures: str) -> Run:
    named = {manuals.replace("_", "-") + Path(file).suffix: file for manuals, file in figures.items()}
    return Run(f"{targets} --configfile config/examples/{name}.yaml", name, named)


def _same(*names: str) -> dict[str, str]:
    return {name: name for name in names}


def _traced_cells() -> str:
    """Without the reference data, Chlamydomonas is the bundled cell alone."""
    data = os.environ.get("METACHRON_REFERENCE_DATA")
    return "--config " + shlex.quote(f"experiments.chlamydomonas_path={data}/chlamydomonas") if data else ""


RUNS = [
    Run(
        "all --configfile config/paper.yaml",
        "paper",
        _same(*(f"fig{n}.png" for n in (1, 2, 3, "S1", "S2", "S3", "S4")))
        | _same("convergence.png", "pumping.png", "infinite.png"),
        ("claims",),
    ),
    Run("packing noise animation", "default", _same("packing.png", "noise.png", "animation.gif")),
    Run("all reach --configfile config/paper.yaml", "paper", _same("reach.png"), ("reach", "headline")),
    Run(
        f"experiments --configfile config/experiments.yaml {_traced_cells()}",
        "experiments",
        _same("experiments.png"),
        ("pairs", "chlamydomonas", "boxes", "imposed-boxes", "whole-cells"),
    ),
    Run("body --configfile config/paramecium-free.yaml", "paramecium-free", {"paramecium-free.png": "body.png"}),
    _example("square", "coupling", coupling="coupling.png"),
    _example("scan-spacing", "scan", scan_spacing="scan.png"),
    _example("scan-rotation", "scan", scan_rotation="scan.png"),
    _example("map", "scan", map="scan.png"),
    _example("paramecium-patch", "all")._replace(figures={"patch.png": "tissue.png", "patch.gif": "tissue.gif"}),
    _example("yielding", "all", yielding="tissue.gif"),
    _example("cells", "all", cells="tissue.png"),
    _example("paramecium-spacing", "scan", spacing="scan.png"),
    _example("imposed", "imposed fields", fields="fields.png"),
    _example("imposed-waves", "pumping")._replace(figures=_same("imposed_waves.png")),
    _example("clearance", "scan", clearance="scan.png"),
    _example("shear", "scan", shear="scan.png"),
    _example("locking", "locking", locking="locking.png"),
    _example("larva", "all")._replace(figures={"larva.png": "sphere.png", "larva.gif": "sphere.gif"}),
    _example("volvox", "all", volvox="sphere.gif"),
    _example("chlamydomonas", "body fields", chlamydomonas="imposed.png"),
    _example("paramecium-cell", "body", paramecium_cell="imposed.png"),
    _example("airway-defects", "scan", airway_defects="scan.png"),
    _example("beat-edits", "compare", beat_edits="compare.png"),
    _example("film", "video", video="video.png"),
    Run(
        "all --config run=predicted coupling.model=many-body video.path=results/film/film/film.tif "
        "video.cilia_per_um2=0.1 video.stroke_deg=90 tissue.starts=1 tissue.cycles=400 tissue.checks=[]",
        "predicted",
        _same("prediction.png"),
    ),
]
SCRIPTS = {"conventions": TOOLS / "conventions.py", "tutorial": TOOLS / "tutorial.py"}  # by the start of their names


def keep(made: Path, name: str) -> None:
    """A picture is made smaller, but keeps all its colours: a palette would put false bands into its colour bars."""
    if made.suffix != ".png":
        shutil.copyfile(made, FOLDER / name)
        return
    picture = Image.open(made).convert("RGB")
    picture.thumbnail((WIDTH, 2 * WIDTH), Image.Resampling.LANCZOS)
    picture.save(FOLDER / name, optimize=True)


def main(wanted: list[str]) -> None:
    known = {Path(name).stem for run in RUNS for name in run.figures} | SCRIPTS.keys()
    if unknown := set(wanted) - known:
        sys.exit(f"There is no figure {min(unknown)}. Name some of these: {', '.join(sorted(known))}.")
    for run in RUNS:
        if not wanted or any(Path(name).stem in wanted for name in run.figures):
            subprocess.run(["metachron", "run", *shlex.split(run.arguments)], cwd=ROOT, check=True)
            for name, file in run.figures.items():
                keep(ROOT / "results" / run.folder / "figures" / file, name)
            for name in run.tables:
                runpy.run_path(str(TOOLS / "tables.py"))["put_in"](name, ROOT / "results" / run.folder)
    for name, script in SCRIPTS.items():
        if not wanted or name in wanted:
            runpy.run_path(str(script), run_name="__main__")


if __name__ == "__main__":
    main(sys.argv[1:])

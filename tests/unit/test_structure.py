"""The shape of the library that docs/development.md describes."""

import ast
import graphlib
import re

from helpers import ROOT

PACKAGE = ROOT / "src" / "metachron"
MODULES = {".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts): path for path in PACKAGE.rglob("*.py")}


def imported_by(module):
    """Also within functions, and for annotations alone."""
    for node in ast.walk(ast.parse(MODULES[module].read_text())):
        if isinstance(node, ast.ImportFrom):
            yield from MODULES.keys() & {node.module, *(f"{node.module}.{alias.name}" for alias in node.names)}


def test_imports_go_one_way_among_the_models_the_surfaces_and_the_measures():
    core = [name for name in MODULES if name.split(".")[1] in ("carpet", "stokes", "geometry", "measures")]
    graph = {name: set(imported_by(name)) for name in core}
    assert len(list(graphlib.TopologicalSorter(graph).static_order())) >= len(core)  # which refuses a circle
    assert not [name for name in core if ".filaments." in name and any(".manybody." in one for one in graph[name])]


def test_only_three_modules_outside_the_pipeline_know_a_sphere_from_a_wall():
    asking = {
        name
        for name, path in MODULES.items()
        if re.search(r"isinstance\([^)]*\b(Sphere|Globe|Body)\b", path.read_text())
    }
    assert asking == {"metachron.stokes.built_in", "metachron.measures.waves", "metachron.plot.layouts"}
    for name in MODULES:
        if name.split(".")[1] in ("analysis", "carpet"):
            assert "metachron.geometry.sphere" not in imported_by(name)

"""What counts as a change of the code, for results and for compiled kernels."""

import ast
import graphlib
import shutil
import sys

from helpers import ROOT, replace_in, run

from metachron.base.jit import sources_behind
from metachron.pipeline import fingerprints
from metachron.pipeline.places import PACKAGE

PROGRAM = '''
def f(a, *, b=None):
    """A remark."""
    return f"{a!r:>{b}} µm", [n for n in range(3) if n], lambda: u"x"


class C:
    x: int = 1
'''


def plain(text):
    return fingerprints.digest(repr(fingerprints._plain_tree(ast.parse(text))).encode())


def test_a_fingerprint_is_the_same_under_every_python_and_ignores_only_remarks():
    assert plain(PROGRAM) == "86383e644f6c991f"  # under Python 3.11, 3.12 and 3.13
    assert plain(PROGRAM.replace("A remark", "Another") + "# and a comment") == plain(PROGRAM)
    changes = [("= 1", "= 1.0"), ("= 1", "= True"), ("=None", "=0"), ("µm", "mm"), ("*, ", ""), (" if n", "")]
    assert len({plain(PROGRAM), *(plain(PROGRAM.replace(old, new)) for old, new in changes)}) == 1 + len(changes)


def test_a_kernel_depends_on_the_modules_that_it_takes_constants_from():
    behind = {path.relative_to(PACKAGE).as_posix() for path in sources_behind(PACKAGE / "stokes/beads/pairs.py")}
    assert {"stokes/beads/tensor.py", "base/simd.py", "base/jit.py"} <= behind
    assert "carpet/pairs/kernel.py" not in behind


def test_a_constant_that_a_kernel_froze_is_compiled_anew_when_it_is_edited(tmp_path):
    library = shutil.copytree(PACKAGE, tmp_path / "metachron", ignore=shutil.ignore_patterns("__pycache__"))
    (library / "base" / "first.py").write_text("VALUE = 3\n")
    (library / "mesh" / "second.py").write_text("from metachron.base import (\n    first,\n)\nTWICE = 2 * first.VALUE")
    imports = "from metachron.base.jit import compiled\nfrom metachron.mesh.second import TWICE\n"
    (library / "stokes" / "third.py").write_text(f"{imports}@compiled\ndef kernel():\n    return TWICE\n")
    program = [sys.executable, "-B", "-c", "from metachron.stokes.third import kernel; print(kernel())"]
    assert run(program, tmp_path) == "6\n"
    replace_in(library / "base" / "first.py", "3", "4")
    assert run(program, tmp_path) == "8\n"


def test_the_pipelines_imports_run_in_no_circle():
    def imported(file):
        names = set()
        for node in ast.walk(ast.parse(file.read_text())):
            if isinstance(node, ast.ImportFrom):
                names |= {node.module, *(f"{node.module}.{name.name}" for name in node.names)}
        return names

    files = {".".join(path.relative_to(ROOT / "src").with_suffix("").parts): path for path in PACKAGE.glob("**/*.py")}
    graph = {name.removesuffix(".__init__"): imported(path) for name, path in files.items() if "pipeline" in name}
    assert "metachron.pipeline.command" in graphlib.TopologicalSorter(graph).static_order()


def test_two_stages_with_scripts_of_one_name_share_no_record_and_no_cost():
    from metachron.pipeline import costs
    from metachron.pipeline.loading import load_config
    from metachron.pipeline.records import JobSpec

    stages, config = ("friction/samples", "mine/samples"), load_config({})
    ours, theirs = (JobSpec(stage, "", "run", "scripts", [], {}, [], {}, {}).record_path for stage in stages)
    assert ours != theirs and ours.parent == theirs.parent
    assert costs.cost(config, stages[0], "").seconds > 5 * costs.cost(config, stages[1], "").seconds

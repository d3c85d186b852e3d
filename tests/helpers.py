import os
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import trimesh
import yaml
from hypothesis import strategies as st

from metachron.mesh.surface import Surface

ROOT = Path(__file__).parents[1]
TABLES = ROOT / "tests" / "data" / "tables"
TEST_CONFIG = ROOT / "config" / "test.yaml"


def fitted_order(spacings, errors):
    return np.polyfit(np.log(spacings), np.log(np.abs(errors)), 1)[0]


def ellipsoid(subdivisions, axes=(1, 1, 1), centre=(0, 0, 0)):
    mesh = trimesh.creation.icosphere(subdivisions)
    return Surface(np.array(mesh.vertices) * axes + centre, np.array(mesh.faces))


def command(*arguments, root=ROOT):
    return [
        sys.executable,
        "-m",
        "snakemake",
        "--snakefile",
        str(root / "workflow" / "Snakefile"),
        *map(str, arguments),
    ]


def run(words, folder, ok=True, **environment):
    """The combined output of a command, which must succeed, or with `ok` false fail without a traceback."""
    done = subprocess.run(
        list(map(str, words)), cwd=folder, env=os.environ | environment, text=True,
        stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
    )  # fmt: skip
    assert (done.returncode == 0) == ok, done.stdout[-4000:]
    assert "Traceback" not in done.stdout, done.stdout[-4000:]
    return done.stdout


def snakemake(folder, *arguments, cores=2, root=ROOT, **options):
    return run(command("--cores", cores, *arguments, root=root), folder, **options)


def configured(folder, tables, **keys):
    config = {"lattice": {"size": [8, 8]}, "friction": {"tables": str(tables)}} | keys
    (folder / "c.yaml").write_text(yaml.safe_dump(config))
    return ["--configfile", "c.yaml"]


def planned(output):
    """The jobs of a dry run, by the names of their logs."""
    return set(re.findall(r"^    log: .*/logs/(\w+?)(?:_\d+)?\.log$", output, re.MULTILINE))


DAMAGE = st.lists(st.tuples(st.integers(0, 10**6), st.integers(0, 12), st.binary(max_size=4) | st.sampled_from(
    [b",", b";", b"\n", b'"', b"-", b"0", b"e99", b"nan", b"[", b": ", b"*a", b"9" * 30]
)), min_size=1, max_size=4)  # fmt: skip


def damaged(path, data, damage):
    for place, length, filler in damage:
        place %= len(data) + 1
        data = data[:place] + filler + data[place + length :]
    path.write_bytes(data)
    return path

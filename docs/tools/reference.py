"""Write the manual's reference pages for the config and for Python, from the declarations and the docstrings."""

import inspect
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import yaml

import metachron
from metachron.analysis.fluid.feeding import Feeding
from metachron.analysis.locking import LockingRange
from metachron.base.display import capitalised, joined
from metachron.beat.features import Features
from metachron.carpet.filaments.loads import Loads
from metachron.measures.waves import MeasuredWaves
from metachron.pipeline.config import Config
from metachron.pipeline.declare import Section
from metachron.pipeline.ranges import ranges_in_words
from metachron.video.reading import Video
from metachron.video.results import MeasuredVideo

FOLDER = Path(__file__).parents[1] / "reference"
NOTICE = "<!-- `make config` writes this page. Edit the code, or docs/tools/reference.py. -->"

CONFIG_INTRODUCTION = """\
# Config keys

This page lists every key with its default and its range. [Installing and running](../guides/running.md#configure-a-run)
says how to set them. Lengths are in µm, and `null` means that a key is not set. A wave is written as
`{wavelength_um: 11, direction_deg: 90}`. Limits of a million are left out.
"""
# Small sections of the config share a table, under a heading and a sentence.
SHARED_TABLES: dict[tuple[str, ...], tuple[str, str]] = {
    ("mesh", "friction"): (
        "Friction",
        "The tube of boundary elements around a cilium, and the tables of its friction.",
    ),
    ("basins", "slice", "disorder", "scaling", "chimera"): (
        "The paper's figures",
        "The sections `basins`, `slice` and `disorder` make Fig. 3(a) to (c), `scaling` makes Figs. 2(c) and S3, and "
        "`chimera` makes Fig. S4.",
    ),
    (
        *("scan", "noise", "infinite", "reach", "pumping", "packing", "animation"),
        *("fields", "locking", "experiments", "retrieve"),
    ): ("Further targets", "Each of these sections belongs to the [target](results.md#targets) of its name."),
}
PYTHON_INTRODUCTION = """\
# Python interface

The names on this page, with their arguments, keep working in later releases. So do the config keys, the targets, the
`metachron` command and the [result columns](results.md). Everything else in the package may change. Import each name
from `metachron`, except for the classes under "Results", which the functions return or hand to you.

`help(metachron.NAME)` explains a name's arguments and members. An
argument that is named like a [config key](config.md) has that key's meaning. N is the number of cilia, and a shape such
as (N, 3) is that of an array. What a reader returns has an `account`, which says how the file was read.
"""
TOPICS = {
    "Beats": ["read_beat", "read_traces", "digitize", "Beat"],
    "Where the cilia stand": [
        "Lattice",
        "Tissue",
        "read_tissue",
        "jitter",
        "Sphere",
        "read_sphere",
        "Body",
        "read_body",
    ],
    "Models": [
        "tabulate_friction",
        "FrictionTable",
        "read_friction",
        "write_friction",
        "ManyBody",
        "Averaged",
        "Kuramoto",
    ],
    "Carpets": ["Carpet", "Mechanics", "Flow", "calibrate_drive"],
    "Dynamics": [
        "phase_speeds",
        "simulate",
        "integrate",
        "Trajectory",
        "State",
        "find_waves",
        "find_basins",
        "explain_coupling",
    ],
    "Waves, flows and locking": [
        "measure_waves",
        "impose",
        "free_beating",
        "Beating",
        "locking_range",
        "calibrate_efficiency",
    ],
    "Videos": ["read_video", "measure_video", "render_video"],
    "Surfaces and forces of your own": [
        "Placement",
        "PlacedCilia",
        "Surface",
        "FlatWall",
        "Plane",
        "RigidBody",
        "ForceTerm",
    ],
    "Errors": ["InputError"],
}
RESULTS = [Features, MeasuredWaves, Feeding, LockingRange, Video, MeasuredVideo, Loads]
# Beyond the arguments of a class, these are its public methods and properties.
MEMBERS = {
    "Beat": ["positions", "velocities", "handedness", "edited", "features", "write"],
    "Lattice": ["count", "positions"],
    "Sphere": ["count", "bases", "latitude_deg", "polar_angles", "azimuths"],
    "Body": ["count", "bases", "normals", "latitude_deg", "polar_angles", "azimuths", "resistance", "in_own_axes"],
    "FrictionTable": ["gamma"],
    "Carpet": ["layout", "model", "resized"],
    "Trajectory": ["times", "phases", "bends", "final", "write", "read"],
    "Beating": ["summary", "errors", "kinds", "flow", "profile", "tracers", "path", "feeding", "write_paraview"],
    "Tissue": ["count", "bases", "frames"],
    "Surface": ["mobility", "distance_and_normal", "flow_sampler", "outside_flow"],
    "Plane": ["to_own_axes", "to_space"],
    "ForceTerm": ["apply"],
    "Loads": ["add_bead_forces"],
    "LockingRange": ["half_width_hz"],
    "MeasuredVideo": ["mask", "phases_at"],
}
HIDDEN = ("account", "drive", "_unset_hz", "is_chain", "resamples")  # arguments that only the library gives
NOT_MADE_BY_USERS = {
    "Beating",
    "Trajectory",
    "Placement",
    "ForceTerm",
    "InputError",
    *(result.__name__ for result in RESULTS),
}


def _key_rows(section: Section, prefix: str) -> Iterator[str]:
    for name, field in type(section).model_fields.items():
        value = getattr(section, name)
        if not isinstance(value, Section):
            default = yaml.safe_dump([value], default_flow_style=True, width=1000).strip()[1:-1].replace("'", "")
            meaning = (field.description or "").replace(" | ", " / ").replace("<", "&lt;").replace("[[", "[ [")
            allowed = ranges_in_words(type(section))[name].replace("<", "&lt;")
            yield f"| `{prefix}{name}` | `{default}` | {capitalised(meaning)}. | {allowed} |"


def config_page() -> str:
    defaults, header = Config(), ["| Key | Default | Meaning | Range |", "| --- | --- | --- | --- |"]
    shared = {name for names in SHARED_TABLES for name in names}
    tables: dict[tuple[str, ...], tuple[str, str]] = {
        (name,): (name, f"{capitalised(field.description or '')}.")
        for name, field in Config.model_fields.items()
        if isinstance(field.default, Section) and name not in shared
    }
    lines = [NOTICE, "", CONFIG_INTRODUCTION, *header, *_key_rows(defaults, "")]
    for names, (heading, about) in (tables | SHARED_TABLES).items():
        lines += ["", f"## {heading}", "", about, "", *header]
        lines += [row for name in names for row in _key_rows(getattr(defaults, name), f"{name}.")]
    return "\n".join([*lines, ""])


def _arguments(function: Any) -> str:
    """Without the annotations, which hold limits that do not read well."""
    parameters = [one.replace(annotation=one.empty) for one in inspect.signature(function).parameters.values()]
    text = str(inspect.Signature([one for one in parameters if one.name not in ("self", *HIDDEN)]))
    return re.sub(r"Mechanics\(.*?\)", "Mechanics()", text)


def _entry(name: str, thing: Any) -> Iterator[str]:
    yield from ["", f"### {name}", ""]
    if name not in NOT_MADE_BY_USERS:
        yield from [f"`{name}{_arguments(thing)}`", ""]
    yield (inspect.getdoc(thing) or "").partition("\n\n")[0]
    if members := {member: getattr(thing, member) for member in MEMBERS.get(name, [])}:
        listed = [f"`{member}{_arguments(part) if callable(part) else ''}`" for member, part in members.items()]
        yield from ["", f"It has {joined(listed)}."]


def python_page() -> str:
    topics = {topic: {name: getattr(metachron, name) for name in names} for topic, names in TOPICS.items()}
    topics["Plots"] = {f"plot.{name}": getattr(metachron.plot, name) for name in metachron.plot.__all__}
    topics["Results"] = {result.__name__: result for result in RESULTS}
    lines = [NOTICE, "", PYTHON_INTRODUCTION.rstrip()]
    for topic, things in topics.items():
        lines += ["", f"## {topic}"]
        if topic == "Plots":
            lines += ["", (inspect.getdoc(metachron.plot) or "").partition("\n\n")[2]]
        lines += [line for name, thing in things.items() for line in _entry(name, thing)]
    return "\n".join([*lines, ""])


PAGES = {"config.md": config_page, "python.md": python_page}

if __name__ == "__main__":
    for file, page in PAGES.items():
        (FOLDER / file).write_text(page(), encoding="utf-8")

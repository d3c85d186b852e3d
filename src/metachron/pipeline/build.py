"""From the config to the library's objects. Imports are local so that a job loads only the stage it runs."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from metachron.base.scales import FREQUENCY
from metachron.carpet.flow import Flow
from metachron.carpet.mechanics import CHLAMYDOMONAS_EFFICIENCY, VOLVOX_EFFICIENCY, Mechanics
from metachron.geometry.bravais import Bravais
from metachron.geometry.lattice import Lattice

if TYPE_CHECKING:
    from metachron.friction.method import Method
    from metachron.mesh.tube import TubeMesh
    from metachron.pipeline.config import BeatConfig, BodyConfig, Config, SphereConfig

CHECKS = ("smoothing", "size", "edges", "drive", "bending", "efficiency", "beat", "resolution")
_CHECKED_CILIA = 64


def mapping(value: Any) -> dict[str, Any]:
    """A key whose value is a mapping, which a job gets as a namespace."""
    return value if isinstance(value, dict) else vars(value)


def bravais(config: Config) -> Bravais:
    keys = config.lattice
    return Bravais(type=keys.type, spacing_um=keys.spacing_um, rotation_deg=keys.rotation_deg, basis=keys.basis)


def lattice(config: Config) -> Lattice:
    """The configured lattice. A stage that sets its own sizes declares none, and gets a small periodic one."""
    keys: dict[str, Any] = {"size": 2} | vars(config.lattice)
    return Lattice(**keys)


def tube_mesh(config: Config) -> TubeMesh:
    from metachron.mesh.tube import TubeMesh

    return TubeMesh(**vars(config.mesh))


def method(config: Config, disk: bool = True) -> Method:
    """`disk` says that a disk will be meshed, whose refinement is otherwise not read."""
    from metachron.friction.method import Method

    keys = config.friction
    return Method(
        tube_mesh(config),
        keys.wall,
        keys.wall_refinement if disk else 1.0,
        keys.background,
        keys.phases,
        keys.quadrature,
        keys.tolerance,
    )


def _frequency_hz(config: Config) -> float:
    """A config that has not been resolved, and sets none, has the default."""
    return config.beat.frequency_hz or FREQUENCY.default


def is_stored_example(keys: BeatConfig) -> bool:
    """Whether it is a bundled beat that reaches behind its base, which is not drawn and digitised anew."""
    return not keys.path and keys.example == "chlamydomonas"


def lengths_um(config: Config) -> list[float]:
    """Of the main beat and the further ones, in a resolved config."""
    others = (mapping(own or {}).get("length_um") for own in mapping(config.beats).values())
    return [config.beat.length_um, *map(float, filter(None, others))]


def mechanics(config: Config) -> Mechanics:
    """The drive is no part of it, since its calibration needs the whole carpet."""
    keys = {name: value for name, value in vars(config.mechanics).items() if name != "drive"}
    return Mechanics(frequency_hz=_frequency_hz(config), **keys)


def mechanics_in_check(config: Config, check: str) -> Mechanics:
    """The checks `bending` and `efficiency` let the cilia bend at the efficiency of Volvox and of Chlamydomonas."""
    efficiency = {"bending": VOLVOX_EFFICIENCY, "efficiency": CHLAMYDOMONAS_EFFICIENCY}.get(check)
    return mechanics(config).with_other_bending(efficiency) if efficiency else mechanics(config)


def flow(config: Config) -> Flow | None:
    keys = config.flow
    return None if keys.shear_per_s is None and keys.speed_um_per_s is None else Flow(**vars(keys))


def shape_keys(config: Config) -> list[str]:
    """Those that are set of the keys which put the cilia on a sphere or a body."""
    of_body = {f"body.{name}": getattr(config.body, name) for name in ("semi_axes_um", "outline_um", "path")}
    return [key for key, value in {"sphere.radius_um": config.sphere.radius_um, **of_body}.items() if value]


def globe_name(config: Config) -> str:
    """What the cilia stand on, which is also the name of its keys: sphere or body. It is empty for flat tissues."""
    return next((key.split(".")[0] for key in shape_keys(config)), "")


def globe(config: Config) -> SphereConfig | BodyConfig | None:
    return getattr(config, name) if (name := globe_name(config)) else None


def swims(config: Config) -> bool:
    return (keys := globe(config)) is not None and keys.free


def is_off_the_wall(config: Config) -> bool:
    return bool(globe_name(config)) or not config.tissue.wall


def table_of_cilia(config: Config) -> str | None:
    return {"sphere": config.sphere.path, "body": config.body.cilia_path}.get(globe_name(config), config.tissue.path)


def spread_cilia(config: Config) -> int:
    """Their number, if we spread them over a sphere or a body, and otherwise 0."""
    keys = globe(config)
    return keys.cilia if keys and isinstance(keys.cilia, int) and not table_of_cilia(config) else 0


def forced_by(config: Config) -> str | None:
    """The first key that needs the forces along each cilium, if one does."""
    asked = {
        "flow": flow(config) is not None,
        "mechanics.drive": config.mechanics.drive != "alone",
        "tissue.imposed": config.tissue.imposed is not None,
    }
    return next((key for key, is_asked in asked.items() if is_asked), None)


def beyond_phase_models(config: Config) -> str | None:
    """The first key that asks for more than phase oscillators on the points of a lattice, if one does."""
    asked = {
        **dict.fromkeys(shape_keys(config), True),
        "tissue.wall": not config.tissue.wall,
        "tissue.jitter_um": config.tissue.jitter_um > 0,
        "tissue.jitter_deg": config.tissue.jitter_deg > 0,
        "tissue.scatter_deg": config.tissue.scatter_deg > 0,
        "tissue.immotile_share": config.tissue.immotile_share > 0,
        "tissue.beat_shares": bool(config.tissue.beat_shares),
        "beats": bool(config.beats),
    }
    return next((key for key, is_asked in asked.items() if is_asked), forced_by(config))


def random_layout_keys(config: Config) -> list[str]:
    """Those that place, turn or choose cilia at random, once for all starts."""
    sizes = ("scatter_deg", "jitter_um", "jitter_deg", "detuned_share", "immotile_share", "beat_shares")
    names = ["coverage"] * (config.tissue.coverage < 1) + [name for name in sizes if getattr(config.tissue, name)]
    return [f"tissue.{name}" for name in names]


def has_defects(config: Config) -> bool:
    """Whether points of the lattice may be vacant, or its cilia may differ in frequency."""
    keys = config.tissue
    return bool(keys.path or keys.coverage < 1 or keys.detuned_share or keys.frequencies)


def omega0(config: Config) -> float:
    """The intrinsic angular frequency in rad/ms."""
    return 2e-3 * math.pi * _frequency_hz(config)


def diffusions(config: Config) -> list[float]:
    """The noise levels D/ω0. The quality factor is ω0/2D."""
    given = config.noise.diffusion_per_ms
    return sorted({d / omega0(config) for d in given} if given else {0.5 / q for q in config.noise.quality_factor})


def scaling_sizes(config: Config) -> list[tuple[int, ...]]:
    dimension = len(lattice(config).size)
    cells = [tuple(cell) for cell in config.scaling.cells if dimension == 2]
    return list(dict.fromkeys([(side,) * dimension for side in sorted(config.scaling.sizes)] + cells))


def sampled_sides(config: Config) -> list[int]:
    """The sizes at which the dominant wave is found from basins of their own. The run's own size has them already."""
    own = lattice(config).size
    sides = [n for n in sorted(set(config.scaling.sizes)) if n ** len(own) <= config.scaling.sampled_cilia]
    return [n for n in sides if (n,) * len(own) != own]


def is_on_lattice(config: Config) -> bool:
    """Whether `lattice` says where the cilia of a tissue run stand."""
    return not (config.tissue.path or config.video.path or globe_name(config))


def possible_checks(config: Config, on_lattice: bool) -> list[str]:
    """A table has no other size or edges. A body has no edges, and cilia in open fluid cannot have periodic ones."""
    can_grow = (on_lattice and config.tissue.frequencies is None) or spread_cilia(config) > 0
    possible = {
        "size": can_grow,
        "edges": on_lattice and config.tissue.wall,
        "resolution": globe_name(config) == "body",
    }
    return [check for check in CHECKS if possible.get(check, True)]


def tissue_checks(config: Config, on_lattice: bool) -> list[str]:
    """What a tissue run varies. Unless they are asked for, most checks are left out where they would cost much."""
    wanted, possible = config.tissue.checks, possible_checks(config, on_lattice)
    if wanted == "auto":
        count = math.prod(config.lattice.size) if on_lattice else spread_cilia(config)
        is_small = "size" in possible and count <= _CHECKED_CILIA
        return [check for check in possible if is_small or check in ("smoothing", "resolution")]
    return [check for check in possible if wanted == "all" or check in wanted]


def larger_size(size: list[int]) -> list[int]:
    """About half as long again, in whole pairs of rows."""
    return [side + 2 * math.ceil(side / 4) for side in size]


def varied_lattice(config: Config, check: str) -> Lattice:
    """The lattice of the check `size` or `edges`, or else the configured one."""
    own = lattice(config)
    if check == "size":
        return replace(own, size=larger_size(list(own.size)))
    if check == "edges":
        return replace(own, boundary="open" if own.periodic else "periodic")
    return own


def scanned_values(config: Config) -> list[float]:
    return sorted(set(config.scan.values))


def second_values(config: Config) -> list[float]:
    return sorted(set(config.scan.second_values or []))


def _shown(value: Any) -> str:
    return f"[{', '.join(map(_shown, value))}]" if isinstance(value, list) else str(value)


def scan_rows(config: Config) -> list[dict[str, Any]]:
    """The key and the value, and the name of the series or the second key and value, at each point of the scan."""
    series = list(map(mapping, config.scan.series))
    names = [
        ", ".join(f"{key} {_shown(value)}" for key, value in changes.items()) or "as configured" for changes in series
    ]
    rows = [{"key": config.scan.key, "value": value} for value in scanned_values(config)]
    if second := config.scan.second_key:
        return [row | {"second_key": second, "second_value": value} for value in second_values(config) for row in rows]
    return [row | {"series": name} for name in names for row in rows] if names else rows


def sweep_length(config: Config, sweep: str) -> int:
    if sweep == "slice":
        return config.slice.points**2 + config.slice.inset_points**2
    if sweep == "disorder":
        return len(set(config.disorder.spreads)) * config.disorder.sets * config.disorder.starts
    return getattr(config, sweep).trajectories


def chunks(config: Config, sweep: str) -> list[list[int]]:
    """The trajectories of each job. They are dealt out in turn, so that jobs take about equally long.

    The starts of one set of frequencies stay together.
    """
    total = sweep_length(config, sweep)
    together = config.disorder.starts if sweep == "disorder" else 1
    count = min(math.ceil(total / getattr(config, sweep).chunk), total // together)
    firsts = range(0, total, together)
    return [[first + n for first in firsts[job::count] for n in range(together)] for job in range(count)]


def unlike_paper(config: Config, paper_beat: bool) -> dict[str, str]:
    """For each need of the paper's claims that the config does not meet, the reason."""
    keys = config.lattice
    same_grid = keys.type == "triangular" and keys.spacing_um == 18 and keys.rotation_deg % 60 == 0
    checks = [
        ("cilia", paper_beat, "another beat or coupling"),
        ("cilia", same_grid and keys.boundary == "periodic", "another lattice"),
        ("cilia", mechanics(config).is_papers, "other mechanics"),
        ("size", keys.size == [16, 16] and keys.rotation_deg % 180 == 0, "another cell"),
        ("frequency", _frequency_hz(config) == 32, "another frequency"),
    ]
    return {need: reason for need, same, reason in checks if not same}


def shortcut_from(config: Config, first: int = 0) -> float:
    """The number of the first trajectory that may stop once its fate is certain."""
    return first if config.shortcuts == "on" else math.inf

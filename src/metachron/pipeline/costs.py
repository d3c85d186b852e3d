"""What each job will cost, from the config alone: for the estimate, the cluster's resources and refusals.

The constants are those of one core of docs/performance.md.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

from metachron.pipeline import build
from metachron.pipeline.config import Config
from metachron.pipeline.loading import load_config

MAX_SECONDS = 7 * 86400
_WITH_SHORTCUTS = {"basins": 0.7, "slice": 0.25, "disorder": 0.7, "reach": 1}  # of the work, on the paper's carpet
_THREADED_CILIA = 128**2  # smaller carpets spread over cores as chunks


@dataclass(frozen=True)
class Cost:
    """`seconds` on one core, and the `remedy` if they are too many."""

    seconds: float = 2
    memory_mb: int = 1000
    threads: int = 1
    remedy: str = ""

    @property
    def minutes_to_request(self) -> int:
        """With room for a slower node, a planar beat, or a carpet on which the shortcuts save little."""
        return 60 + math.ceil(6 * self.seconds / self.threads**0.5 / 60)


def duration(seconds: float) -> str:
    for unit, length in (("days", 86400), ("h", 3600), ("min", 60)):
        if seconds >= 2 * length:
            return f"{seconds / length:,.0f} {unit}"
    return f"{seconds:.0f} s"


def _cilia(config: Config, side: int | str = "") -> int:
    return int(side) ** len(config.lattice.size) if side else math.prod(config.lattice.size)


@dataclass(frozen=True)
class _Rates:
    """Seconds to set a model up; for a cilium and cycle; for a wave, and for each of its modes. Megabytes a cilium."""

    start: float
    cycle: float
    wave: float
    mode: float
    memory: float


_RATES = {
    "hydrodynamic": _Rates(2, 3e-7, 8e-3, 3.4e-7, 0.002),
    "kuramoto": _Rates(2, 0.8e-7, 8e-3, 3.4e-7, 0.002),
    "many-body": _Rates(8, 8e-6, 1e-2, 2e-4, 0.04),
}


def _on_carpet(config: Config, cilia: int, seconds: float, keys: str, threads: int = 1) -> Cost:
    rates = _RATES[config.coupling.model]
    return Cost(rates.start + seconds, 1000 + round(cilia * rates.memory), threads, f"Lower {keys}.")


def _dynamics(config: Config, trajectories: int, cycles: int, keys: str, side: str = "") -> Cost:
    cilia = _cilia(config, side)
    seconds = _RATES[config.coupling.model].cycle * cilia * trajectories * cycles
    if config.coupling.model == "many-body" and config.lattice.boundary == "open":
        seconds *= 4  # its grid is padded
    return _on_carpet(config, cilia, seconds, f"{keys} or lattice.size", 8 if cilia >= _THREADED_CILIA else 1)


def _sweep(sweep: str) -> Callable[[Config, str], Cost]:
    def cost(config: Config, chunk: str) -> Cost:
        trajectories = len(build.chunks(config, sweep)[int(chunk.split("_")[-1])])
        keys = f"{sweep}.chunk, {sweep}.max_cycles"
        share = _WITH_SHORTCUTS[sweep] if config.shortcuts == "on" else 1
        if sweep == "disorder" and config.shortcuts == "on":
            share *= min(1, 3 / config.disorder.starts)
        return _dynamics(config, trajectories, round(share * getattr(config, sweep).max_cycles), keys)

    return cost


def _spectra(config: Config, cilia: int, waves: int, keys: str) -> Cost:
    rates = _RATES[config.coupling.model]
    return _on_carpet(config, cilia, waves * (rates.wave + rates.mode * cilia), keys)


def _all_waves(config: Config, _: str) -> Cost:
    cost = _spectra(config, _cilia(config), _cilia(config), "lattice.size")
    return replace(cost, remedy=cost.remedy + " With pair tables, the target infinite stands for a large carpet.")


def _in_range(config: Config, item: str) -> Config:
    """The config with the model of a job of the target reach."""
    return load_config(config.model_dump(), {"coupling": {"model": "many-body" if "full" in item else "hydrodynamic"}})


def _reach_waves(config: Config, item: str) -> Cost:
    config = _in_range(config, item)
    own, largest = _all_waves(config, ""), _spectra(config, _cilia(config, max(config.reach.sizes)), 4, "reach.sizes")
    return replace(max(own, largest, key=lambda cost: cost.seconds), seconds=own.seconds + largest.seconds)


def _stokes(config: Config, solves: float, seconds: float = 0, disk: bool = False) -> Cost:
    """`solves` of one tube, further `seconds`, and room for the largest dense matrix: a tube's or the disk's."""
    tube = 6 * config.mesh.along * config.mesh.around
    wall = 8000 * config.friction.wall_refinement**2 if disk else 0
    solve = 0.5 * (tube / 2880) + 0.5 * (tube / 2880) ** 3
    memory = round(2000 + 1.2e-5 * max(tube, wall) ** 2)
    return Cost(3 + seconds + solves * solve, memory, 1, "Lower mesh.along or mesh.around.")


def _samples(config: Config, _: str) -> Cost:
    disk = config.friction.wall == "disk"
    return _stokes(config, 0, (200 if disk else 20) * (config.friction.phases / 20) ** 2, disk)


def _noise(config: Config, side: str) -> Cost:
    runs = len(build.diffusions(config)) * config.noise.replicas
    return _dynamics(config, 3 * runs, config.noise.cycles, "noise.sizes, noise.cycles", side)


def _relaxation(config: Config, _: str) -> Cost:
    sizes = build.scaling_sizes(config)
    return _spectra(config, max(map(math.prod, sizes)), len(sizes), "scaling.sizes")


def _maps(config: Config, _: str) -> Cost:
    cilia = [_cilia(config, side) for side in config.scaling.maps]
    return _spectra(config, max(cilia), sum(cilia), "scaling.maps")


def _tissue(config: Config, cycles: float, finer: float = 1) -> Cost:
    """The cost of the direct sum, or of the grid where that is less. `finer` divides the smoothing."""
    from metachron.pipeline.inputs import layout

    keys, cilia = config.coupling, layout(config).count
    finer *= 1 if keys.smoothing_um == "auto" else config.beat.length_um / 20 / keys.smoothing_um
    beads = 10 * finer * cilia
    cycle = min(2e-7 * beads**2, 7e-4 * finer * beads) * (1 if keys.steps == "auto" else max(1, keys.steps / 40))
    memory = 1000 + round(0.03 * beads + 4e-5 * cilia * config.tissue.cycles)
    return Cost(10 + cycle * cycles, memory, 8 if beads >= 2000 else 1, "Lower tissue.cycles, or take fewer cilia.")


_COSTS: dict[str, Callable[[Config, str], Cost]] = {
    "responses": lambda config, _: _stokes(config, config.friction.phases),
    "samples": _samples,
    "flow": lambda config, _: _stokes(config, 2),
    "wall": lambda config, _: _stokes(config, 4, 10, disk=True),
    "convergence": lambda config, _: _stokes(config, 30, 20, disk=True),
    "pairwise": lambda config, _: _stokes(config, 0, 0.2 * config.friction.pairwise_draws),
    "waves": _all_waves,
    "next_shell": _all_waves,
    "pumping": lambda config, _: _on_carpet(config, _cilia(config), 5e-3 * _cilia(config), "lattice.size"),
    "infinite": lambda config, _: _spectra(config, 4096, config.infinite.resolution**2, "infinite.resolution"),
    "relaxation": _relaxation,
    "prefactor": _relaxation,
    "stability_maps": _maps,
    "basin_chunk": _sweep("basins"),
    "slice_chunk": _sweep("slice"),
    "disorder_chunk": _sweep("disorder"),
    "local_waves": lambda config, _: _dynamics(config, 16, config.basins.max_cycles, "basins.max_cycles"),
    "chimera": lambda config, _: _dynamics(config, 32, config.chimera.cycles, "chimera.cycles"),
    "size_basins": lambda config, side: _dynamics(
        config, config.scaling.trajectories, config.scaling.max_cycles, "scaling.sampled_cilia", side
    ),
    "check": lambda config, _: Cost(10),
    "reach_chunk": lambda config, item: _sweep("reach")(_in_range(config, item), item),
    "reach_waves": _reach_waves,
    "follow": lambda config, _: _tissue(config, config.tissue.cycles),
    "vary": lambda config, check: _tissue(config, config.tissue.cycles * (2.25 if check == "size" else 1)),
    "halve": lambda config, _: _tissue(config, config.tissue.cycles / 2, finer=2),
    "measure": lambda config, _: _tissue(config, 3 + config.tissue.starts, finer=2),
    "packing": lambda config, _: Cost(config.packing.resolution),
    "noise_size": _noise,
    "animation": lambda config, _: _dynamics(config, 2, config.animation.cycles, "animation.cycles"),
}


def cost(config: Config, script: str, item: str) -> Cost:
    """A script that is not listed is taken to be quick."""
    return _COSTS[script](config, item) if script in _COSTS else Cost(memory_mb=1000 + _cilia(config) // 500)

"""What each job will cost, from the config alone: for the estimate, the cluster's resources and refusals.

The constants are those of one core of docs/performance.md, with every trajectory running to its last cycle.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

from metachron.pipeline import build
from metachron.pipeline.config import Config

MAX_SECONDS = 7 * 86400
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
        """With room for a slower node, and for a beat that needs a higher order."""
        return 60 + math.ceil(4 * self.seconds / self.threads**0.5 / 60)


def duration(seconds: float) -> str:
    for unit, length in (("days", 86400), ("h", 3600), ("min", 60)):
        if seconds >= 2 * length:
            return f"{seconds / length:,.0f} {unit}"
    return f"{seconds:.0f} s"


def _cilia(config: Config, side: int | str = "") -> int:
    return int(side) ** len(config.lattice.size) if side else math.prod(config.lattice.size)


def _on_carpet(cilia: int, seconds: float, keys: str, threads: int = 1) -> Cost:
    return Cost(2 + seconds, 1000 + cilia // 500, threads, f"Lower {keys}.")


def _dynamics(config: Config, trajectories: int, cycles: int, keys: str, side: str = "") -> Cost:
    cilia = _cilia(config, side)
    each = 2.2e-7 if config.coupling.model == "hydrodynamic" else 0.8e-7
    threads = 8 if cilia >= _THREADED_CILIA else 1
    return _on_carpet(cilia, each * cilia * trajectories * cycles, f"{keys} or lattice.size", threads)


def _sweep(sweep: str) -> Callable[[Config, str], Cost]:
    def cost(config: Config, chunk: str) -> Cost:
        trajectories = len(build.chunks(config, sweep)[int(chunk)])
        keys = f"{sweep}.chunk, {sweep}.max_cycles"
        return _dynamics(config, trajectories, getattr(config, sweep).max_cycles, keys)

    return cost


def _spectra(cilia: int, waves: int, keys: str) -> Cost:
    return _on_carpet(cilia, waves * (8e-3 + 3.4e-7 * cilia), keys)


def _all_waves(config: Config, _: str) -> Cost:
    cost = _spectra(_cilia(config), _cilia(config), "lattice.size")
    return replace(cost, remedy=cost.remedy + " The target infinite gives the stable waves of a large carpet.")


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
    return _spectra(max(map(math.prod, sizes)), 30 * len(sizes), "scaling.sizes")


def _maps(config: Config, _: str) -> Cost:
    cilia = [_cilia(config, side) for side in config.scaling.maps]
    return _spectra(max(cilia), sum(cilia), "scaling.maps")


_COSTS: dict[str, Callable[[Config, str], Cost]] = {
    "responses": lambda config, _: _stokes(config, config.friction.phases),
    "samples": _samples,
    "flow": lambda config, _: _stokes(config, 2),
    "wall": lambda config, _: _stokes(config, 4, 10, disk=True),
    "convergence": lambda config, _: _stokes(config, 40, 20, disk=True),
    "pairwise": lambda config, _: _stokes(config, 0, 0.2 * config.friction.pairwise_draws),
    "waves": _all_waves,
    "next_shell": _all_waves,
    "pumping": lambda config, _: _on_carpet(_cilia(config), 2e-3 * _cilia(config), "lattice.size"),
    "infinite": lambda config, _: _spectra(4096, config.infinite.resolution**2, "infinite.resolution"),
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
    "noise_size": _noise,
    "animation": lambda config, _: _dynamics(config, 2, config.animation.cycles, "animation.cycles"),
}


def cost(config: Config, script: str, item: str) -> Cost:
    """A script that is not listed is taken to be quick."""
    return _COSTS[script](config, item) if script in _COSTS else _on_carpet(_cilia(config), 0, "lattice.size")

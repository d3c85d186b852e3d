"""What each job will cost, from the config alone: for the estimate, the cluster's resources and refusals.

The constants are those of one core of the machine in docs/explanation/accuracy.md.
"""

import math
from dataclasses import dataclass, replace

import psutil

from metachron.beat.series import Beat
from metachron.carpet.filaments.options import auto_smoothing
from metachron.errors import InputError
from metachron.geometry.lattice import Lattice
from metachron.geometry.layout import placement_of
from metachron.geometry.tissue import MAX_CILIA, Tissue
from metachron.pipeline import build
from metachron.pipeline.config import Config
from metachron.pipeline.inputs import layout, user_video, without_warnings
from metachron.pipeline.loading import load_config
from metachron.pipeline.models import model_in_range, model_of
from metachron.pipeline.rates import rates_of
from metachron.pipeline.scans import scan_chunks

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
        """With room for a slower node, or a carpet on which the shortcuts save little."""
        return 60 + math.ceil(6 * self.seconds / self.threads**0.5 / 60)


def duration(seconds: float) -> str:
    for unit, length in (("days", 86400), ("h", 3600), ("min", 60)):
        if seconds >= 2 * length:
            return f"{seconds / length:,.0f} {unit}"
    return f"{seconds:.0f} s"


class _Jobs:
    """The costs of one config's jobs. A script that is not listed is taken to be quick."""

    def __init__(self, config: Config, beat: Beat | None) -> None:
        self._config, self._beat = config, beat
        self._rates = rates_of(config, beat)

    def _cilia(self, side: int | str = "") -> int:
        size = self._config.lattice.size
        return int(side) ** len(size) if side else math.prod(size)

    def _on_carpet(self, cilia: int, seconds: float, keys: str, threads: int = 1) -> Cost:
        return Cost(self._rates.start + seconds, 1000 + round(cilia * self._rates.memory), threads, f"Lower {keys}.")

    def _dynamics(self, trajectories: int, cycles: float, keys: str, side: str = "") -> Cost:
        cilia = self._cilia(side)
        seconds = self._rates.cycle * cilia * trajectories * cycles
        return self._on_carpet(cilia, seconds, f"{keys} or lattice.size", 8 if cilia >= _THREADED_CILIA else 1)

    def _sweep(self, sweep: str, chunk: str) -> Cost:
        config = self._config
        trajectories = len(build.chunks(config, sweep)[int(chunk.split("_")[-1])])
        share = _WITH_SHORTCUTS[sweep] if config.shortcuts == "on" else 1
        if sweep == "disorder" and config.shortcuts == "on":
            share *= min(1, 3 / config.disorder.starts)
        cycles = share * getattr(config, sweep).max_cycles
        return self._dynamics(trajectories, cycles, f"{sweep}.chunk, {sweep}.max_cycles")

    def _spectra(self, cilia: int, waves: int, keys: str) -> Cost:
        return self._on_carpet(cilia, waves * (self._rates.wave + self._rates.mode * cilia), keys)

    def _stokes(self, solves: float, seconds: float = 0, disk: bool = False) -> Cost:
        """`solves` of one tube, further `seconds`, and room for the largest dense matrix: a tube's or the disk's."""
        tube = 6 * self._config.mesh.along * self._config.mesh.around
        wall = 8000 * self._config.friction.wall_refinement**2 if disk else 0
        solve = 0.5 * (tube / 2880) + 0.5 * (tube / 2880) ** 3
        memory = round(2000 + 1.2e-5 * max(tube, wall) ** 2)
        return Cost(3 + seconds + solves * solve, memory, 1, "Lower mesh.along or mesh.around.")

    @without_warnings()
    def _tissue(self, cycles: float, check: str = "") -> Cost:
        from metachron.beat.sources import read_beat
        from metachron.carpet.filaments.cost import cycle_cost

        config, keys = self._config, self._config.coupling
        tissue = _whole_frame(config) if config.video.path else placement_of(layout(config, check))
        beat = replace(self._beat or read_beat("paramecium"), length_um=max(build.lengths_um(config)))
        smoothing = keys.smoothing_um
        if smoothing == "auto":
            smoothing = auto_smoothing(beat.length_um, config.mesh.radius_um, min(build.lengths_um(config)))
        if check == "smoothing":
            smoothing /= 2
        steps = 0 if keys.steps == "auto" else keys.steps
        mechanics = build.mechanics_in_check(config, check)
        each = cycle_cost(tissue, beat, smoothing, mechanics, keys.tolerance, steps, build.flow(config))
        memory = 500 + round(each.megabytes + each.record_megabytes * config.tissue.cycles)
        threads = 8 if tissue.count >= 200 else 1
        return Cost(
            6 + each.set_up_seconds + each.seconds * cycles,
            memory,
            threads,
            "Lower tissue.cycles, or take fewer cilia.",
        )

    @without_warnings()
    def _count(self) -> int:
        return (_whole_frame(self._config) if self._config.video.path else layout(self._config)).count

    def _in_range(self, item: str) -> "_Jobs":
        """With the model of a job of the target reach."""
        name = item.split("_")[0]
        return self._with(model=model_in_range(model_of(self._config), name).name, cut_off=name == "cutoff")

    def _with(self, **coupling: object) -> "_Jobs":
        return _Jobs(load_config(self._config.model_dump(), {"coupling": coupling}), self._beat)

    def _scan_chunk(self, item: str) -> Cost:
        keys, points = self._config.basins, len(scan_chunks(self._config)[int(item)])
        cost = self._dynamics(points * keys.trajectories, keys.max_cycles, "basins.trajectories, basins.max_cycles")
        return replace(cost, seconds=cost.seconds + 0.5 * points)

    def _scan_check(self) -> Cost:
        exact, keys = self._with(model=model_of(self._config).exact.name), self._config.scan
        return exact._dynamics(keys.checked_starts, self._config.basins.max_cycles, "scan.checked_starts")

    def _removals(self) -> Cost:
        averaged = self._with(model="averaged", cut_off=model_of(self._config).stage != "responses")
        cilia, keys = (
            self._cilia() if build.has_defects(self._config) else min(self._cilia(), 1024),
            self._config.basins,
        )
        seconds = averaged._rates.cycle * cilia * 7 * min(32, keys.trajectories) * keys.max_cycles
        return averaged._on_carpet(self._cilia(), seconds, "basins.max_cycles")

    def _waves(self) -> Cost:
        cost = self._spectra(self._cilia(), self._cilia(), "lattice.size")
        return replace(cost, remedy=cost.remedy + " With pair tables, the target infinite stands for a large carpet.")

    def _reach_waves(self) -> Cost:
        own, largest = self._waves(), self._spectra(self._cilia(max(self._config.reach.sizes)), 4, "reach.sizes")
        return replace(max(own, largest, key=lambda cost: cost.seconds), seconds=own.seconds + largest.seconds)

    def of(self, stage: str, item: str) -> Cost:
        config, friction, cycles = self._config, self._config.friction, self._config.tissue.cycles
        match stage:
            case "friction/responses":
                return self._stokes(friction.phases)
            case "friction/samples":
                on_disk = friction.wall == "disk"
                return self._stokes(0, (200 if on_disk else 20) * (friction.phases / 20) ** 2, on_disk)
            case "hydrodynamics/flow":
                return self._stokes(2)
            case "hydrodynamics/wall":
                return self._stokes(4, 10, disk=True)
            case "hydrodynamics/convergence":
                return self._stokes(30, 20, disk=True)
            case "hydrodynamics/pairwise":
                return self._stokes(0, 0.2 * friction.pairwise_draws)
            case "waves/waves" | "hydrodynamics/next_shell":
                return self._waves()
            case "pumping/pumping":
                return self._on_carpet(self._cilia(), 5e-3 * self._cilia(), "lattice.size")
            case "infinite/infinite":
                return self._spectra(4096, config.infinite.resolution**2, "infinite.resolution")
            case "scaling/relaxation" | "infinite/prefactor":
                sizes = build.scaling_sizes(config)
                return self._spectra(max(map(math.prod, sizes)), len(sizes), "scaling.sizes")
            case "scaling/stability_maps":
                cilia = [self._cilia(side) for side in config.scaling.maps]
                return self._spectra(max(cilia), sum(cilia), "scaling.maps")
            case "basins/basin_chunk":
                return self._sweep("basins", item)
            case "slice/slice_chunk" | "disorder/disorder_chunk":
                return self._sweep(stage.split("/")[0], item)
            case "waves/local_waves":
                return self._dynamics(16, config.basins.max_cycles, "basins.max_cycles")
            case "slice/chimera":
                return self._dynamics(32, config.chimera.cycles, "chimera.cycles")
            case "scaling/size_basins":
                keys = config.scaling
                return self._dynamics(keys.trajectories, keys.max_cycles, "scaling.sampled_cilia", item)
            case "noise/noise_size":
                runs = len(build.diffusions(config)) * config.noise.replicas
                return self._dynamics(3 * runs, config.noise.cycles, "noise.sizes, noise.cycles", item)
            case "figures/animation":
                return self._dynamics(2, config.animation.cycles, "animation.cycles")
            case "reach/reach_chunk":
                return self._in_range(item)._sweep("reach", item)
            case "reach/reach_waves":
                return self._in_range(item)._reach_waves()
            case "tissue/integrate" | "video/place":
                return self._tissue(cycles)
            case "tissue/integrate_dilute":
                return self._dynamics(1, cycles, "tissue.cycles")
            case "tissue/variant":
                return self._tissue(cycles, item)
            case "tissue/smoothing_check":
                return self._tissue(cycles / 2, "smoothing")
            case "tissue/measure":
                return self._tissue(6 * config.tissue.starts + 20)
            case "imposed/impose":
                return self._tissue(
                    (20 if build.globe(config) else 10)
                    * (config.tissue.starts if config.tissue.imposed == "random" else 1)
                )
            case "pumping/imposed_waves":
                waves = math.prod(min(side, config.pumping.side) for side in config.lattice.size)
                return self._tissue(6 * waves * (waves / self._cilia() if config.lattice.boundary == "periodic" else 1))
            case "fields/fields":
                cost = self._tissue(20 + 4 * config.fields.tracer_cycles + 8 * _beats_for_a_mean(config))
                return replace(
                    cost, seconds=cost.seconds + 0.002 * (4 + _beats_for_a_mean(config)) * config.fields.resolution**2
                )
            case "imposed/resolution":
                return self._tissue(10 if self._count() < 500 else 4)
            case "feeding/feeding":
                cost, mouth = self._tissue(10 + 2 * config.mouth.cycles), config.mouth
                sources = 10 * self._count() + 6000 * (build.globe_name(config) == "body")
                return replace(cost, seconds=cost.seconds + 4e-8 * mouth.tracers * mouth.cycles * sources)
            case "locking/locking":
                checked_by_runs = build.flow(config) is not None and self._count() > 1
                return self._tissue((3000 if checked_by_runs else 600) * len(config.locking.amplitudes))
            case "tissue/swim":
                return self._tissue(10 + config.animation.frames / 2)
            case (
                "experiments/pairs"
                | "experiments/sensitivity"
                | "experiments/chlamydomonas"
                | "experiments/colony"
                | "experiments/paramecium"
                | "experiments/whole_cell"
            ):
                return _experiment(config, stage.split("/")[1], item)
            case "video/render":
                return self._tissue(2 * config.film.cycles)
            case "video/measure_video" | "video/measure_recording" | "video/measure_film":
                return Cost(30, 2000, 2)
            case "scan/scan_chunk":
                return self._scan_chunk(item)
            case "scan/scan_check":
                return self._scan_check()
            case "compare/condition" if not model_of(config).is_exact:
                return self._scan_check()
            case "coupling/coupling":
                return self._removals()
            case "reach/verdicts":
                waves = min(self._cilia(), 256)
                return self._with(model="many-body")._spectra(waves, waves, "lattice.size")
            case "reach/check" | "packing/packing":
                return Cost(15)
        return Cost(memory_mb=1000 + self._cilia() // 500)


def _beats_for_a_mean(config: Config) -> float:
    """Of a flow field. A free beating needs several beats, and several periods of an oscillating flow."""
    if config.tissue.imposed is not None:
        return 1
    flow_period = config.beat.frequency_hz / config.flow.frequency_hz if config.flow.frequency_hz else 0
    return min(max(8, 4 * flow_period), 400)


def _experiment(config: Config, script: str, item: str) -> Cost:
    keys = config.experiments
    if script == "colony":
        return Cost(15 + 2.2e-3 * keys.colony_cilia * keys.colony_cycles, remedy="Lower experiments.colony_cilia.")
    if script == "paramecium":
        side = int(item.split("_")[1])
        return Cost(15 + 1.7e-3 * side**2 * keys.paramecium_cycles, remedy="Lower experiments.paramecium_sides.")
    if script == "whole_cell":
        cycles = 5 if item.startswith("imposed") else keys.cell_cycles
        return Cost(15 + 5.7e-3 * keys.cell_cilia * cycles, 4000, remedy="Lower experiments.cell_cycles.")
    return Cost(200)


def _whole_frame(config: Config) -> Tissue:
    """Cilia all over the video, since its mask is not known yet."""
    video, density = user_video(config), config.video.cilia_per_um2 or 1
    count = min(math.prod(video.shape) * video.um_per_pixel**2 * density, MAX_CILIA)
    side = max(2, math.isqrt(round(count)))
    return Tissue.of(Lattice(type="square", size=[side, side], spacing_um=density**-0.5, boundary="open"))


def cost(config: Config, stage: str, item: str, beat: Beat | None = None) -> Cost:
    return _Jobs(config, beat).of(stage, item)


def estimate(jobs: list[tuple[str, Cost]], cores: int | None) -> str:
    """For jobs by name, on so many `cores` of this machine; None on a cluster."""
    available = cores or sum(cost.threads for _, cost in jobs)

    def alone(cost: Cost) -> float:
        return cost.seconds / min(cost.threads, available)

    longest_name, longest = max(jobs, key=lambda job: alone(job[1]))
    largest_name, largest = max(jobs, key=lambda job: job[1].memory_mb)
    wait = max(sum(cost.seconds for _, cost in jobs) / available, alone(longest))
    if wait > MAX_SECONDS:
        raise InputError(
            f"this run would take about {duration(wait)}, over the limit of {duration(MAX_SECONDS)}; "
            f"{longest_name} alone takes {duration(alone(longest))}. {longest.remedy}"
        )
    gigabytes = largest.memory_mb / 1e3
    if cores and gigabytes * 1e9 > psutil.virtual_memory().total:
        raise InputError(f"{largest_name} needs about {gigabytes:.0f} GB, more than this machine has. {largest.remedy}")
    where = f"on {cores} core{'s' if cores > 1 else ''}" if cores else "if no job has to queue"
    return f"Estimate: {len(jobs)} jobs, about {duration(wait)} {where}; {gigabytes:.1f} GB for the largest."

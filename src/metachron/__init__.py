"""Metachron: from a traced ciliary beat to the metachronal wave that a carpet settles into.

The names in ``__all__`` are the public interface. They load on first use, so that a job pays only for what it needs.
"""

from importlib import import_module
from typing import Any

_HOMES = {
    "Averaged": "carpet.averaged.model",
    "Beat": "beat.series",
    "Body": "geometry.body.body",
    "read_body": "geometry.body.mesh_file",
    "Carpet": "carpet.carpet",
    "Beating": "analysis.fluid.beating",
    "Flow": "carpet.flow",
    "Sphere": "geometry.sphere",
    "calibrate_drive": "analysis.fluid.drive",
    "calibrate_efficiency": "analysis.locking",
    "free_beating": "analysis.fluid.beating",
    "impose": "analysis.fluid.beating",
    "locking_range": "analysis.locking",
    "read_sphere": "geometry.sphere_file",
    "FrictionTable": "friction.table",
    "InputError": "errors",
    "Kuramoto": "carpet.pairs.coupling",
    "Lattice": "geometry.lattice",
    "ManyBody": "carpet.manybody.model",
    "Mechanics": "carpet.mechanics",
    "State": "carpet.state",
    "Tissue": "geometry.tissue",
    "Trajectory": "carpet.state",
    "digitize": "beat.digitize",
    "explain_coupling": "analysis.interactions",
    "find_basins": "analysis.basins",
    "find_waves": "analysis.waves",
    "integrate": "carpet.simulate",
    "jitter": "geometry.tissue",
    "measure_video": "video.measuring",
    "measure_waves": "measures.waves",
    "phase_speeds": "carpet.carpet",
    "read_beat": "beat.sources",
    "read_friction": "friction.reading",
    "read_tissue": "geometry.tissue_file",
    "read_traces": "beat.reading",
    "read_video": "video.reading",
    "render_video": "video.rendering",
    "simulate": "carpet.simulate",
    "tabulate_friction": "friction.tabulate",
    "write_friction": "friction.stored",
    "FlatWall": "stokes.beads.wall",
    "ForceTerm": "carpet.filaments.loads",
    "PlacedCilia": "geometry.layout",
    "Placement": "geometry.layout",
    "Plane": "geometry.plane",
    "RigidBody": "stokes.rigid_body",
    "Surface": "stokes.surface",
}
__all__ = [*_HOMES, "plot"]


def __getattr__(name: str) -> Any:
    if name == "__version__":
        return import_module("importlib.metadata").version("metachron")
    if name == "plot":
        return import_module("metachron.plot")
    if name not in _HOMES:
        raise AttributeError(f"module 'metachron' has no attribute {name!r}")
    return getattr(import_module(f"metachron.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__

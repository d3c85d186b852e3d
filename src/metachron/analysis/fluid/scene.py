"""A body and its cilia at one instant, as arrays from which they can be drawn."""

import numpy as np

from metachron.base.arrays import Array
from metachron.carpet.filaments.cilia import Cilia
from metachron.carpet.state import State
from metachron.geometry.kinds import shown_phases

_POINTS = 16  # along a cilium


def scene_of(cilia: Cilia, state: State) -> dict[str, Array]:
    """As `plot.bodies.surface` takes it. It is empty if there is no body."""
    if (shape := cilia.surface.shape) is None:
        return {}
    scene = {"vertices": shape.vertices, "normals": shape.normals, "centrelines": cilia.centrelines(state, _POINTS)}
    scene |= {"bases": cilia.placement.bases, "phases": shown_phases(state.phases, cilia.placement)}
    return {name: values.astype(np.float32) for name, values in scene.items()} | {"faces": shape.faces.astype(np.int32)}

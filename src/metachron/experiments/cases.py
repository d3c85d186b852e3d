"""The names of the long runs, each of which is a job of its own."""

from collections.abc import Sequence

# The frequency at the front less that at the rear, over their mean. Its size is an assumption, and both signs are
# tried.
GRADIENTS = {"even": 0.0, "front-faster": 0.05, "rear-faster": -0.05}
COLONIES = [f"{body}_{gradient}" for body in ("held", "free") for gradient in GRADIENTS]

POOLED_SIDE = 16


def paramecia(sides: Sequence[int], starts: int) -> list[str]:
    """Each name has the geometry, the side of the box and the start."""
    boxes = [f"machemer_{side}" for side in sorted(set(sides))] + [f"pooled_{min(POOLED_SIDE, max(sides))}"]
    return [f"{box}_{start}" for box in boxes for start in range(starts)]

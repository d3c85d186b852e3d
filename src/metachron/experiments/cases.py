"""The names of the long runs, each of which is a job of its own."""

from collections.abc import Sequence

# The frequency at the front less that at the rear, over their mean. Its size is an assumption, and both signs are
# tried.
GRADIENTS = {"even": 0.0, "front-faster": 0.05, "rear-faster": -0.05}
COLONIES = [f"{body}_{gradient}" for body in ("held", "free") for gradient in GRADIENTS]

POOLED_SIDE = 16

# Of the ten traced Chlamydomonas cells, those whose flagella neither cross nor seem to beat backwards. The first is the
# bundled one.
PLAIN_CELLS = ["20150602_092953_01", "20150624_032602_16", "20150624_035953_01", "20150624_063620_01"]


def colonies(starts: int) -> list[str]:
    return [f"{case}_{start}" for case in COLONIES for start in range(starts)]


def chlamydomonas(has_files: bool) -> list[str]:
    return PLAIN_CELLS if has_files else PLAIN_CELLS[:1]


def whole_cells(beating: str, strokes_deg: Sequence[float]) -> list[str]:
    return [f"{beating}_{angle}" for angle in dict.fromkeys(f"{angle + 0.0:g}" for angle in sorted(strokes_deg))]


def paramecia(sides: Sequence[int], starts: int) -> list[str]:
    """Each name has the geometry, the side of the box and the start."""
    boxes = [f"machemer_{side}" for side in sorted(set(sides))] + [f"pooled_{min(POOLED_SIDE, max(sides))}"]
    return [f"{box}_{start}" for box in boxes for start in range(starts)]

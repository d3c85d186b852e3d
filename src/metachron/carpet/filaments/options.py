"""The limits on the beads and on the range of their contact."""

from metachron.errors import InputError

MAX_BEADS = 40
MAX_LENGTH_RATIO = 5  # between the beats of one model, whose beads all have one radius


def auto_smoothing(length_um: float, radius_um: float, shortest_um: float | None = None) -> float:
    """Ten beads, unless the cilium is so thick that half the smoothing would be too little, or unless they would be
    too coarse for the shortest of its neighbours."""
    return max(min(length_um / 20, (shortest_um or length_um) / 8), 4 * radius_um)


def require_lengths(lengths_um: list[float]) -> None:
    if max(lengths_um) > MAX_LENGTH_RATIO * min(lengths_um):
        raise InputError(
            f"beats: their lengths run from {min(lengths_um):g} to {max(lengths_um):g} µm, but may differ by a factor "
            f"of at most {MAX_LENGTH_RATIO}. Check that all are in µm."
        )


def require_smoothing(smoothing_um: float, length_um: float, radius_um: float, halved: bool = False) -> None:
    least = max(1.6 * radius_um, length_um / (2 * MAX_BEADS)) * (2 if halved else 1)
    most = max(length_um / 8, 4 * radius_um)
    if not least <= smoothing_um <= most:
        why = ", since a run also tries half of it" if halved else ""
        raise InputError(
            f"coupling.smoothing_um: must lie from {least:.3g} to {most:.3g} for this cilium{why}. "
            "Give a radius in that range, or auto."
        )


def bead_count(length_um: float, smoothing_um: float) -> int:
    return max(4, round(length_um / (2 * smoothing_um)))


def require_range(range_um: float, length_um: float) -> None:
    if not length_um / 40 <= range_um <= length_um / 4:
        raise InputError(
            f"mechanics.contact_um: must lie from {length_um / 40:.3g} to {length_um / 4:.3g} for this cilium. "
            "Give a range within those limits, in µm."
        )

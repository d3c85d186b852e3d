"""A measured video: where and how fast it beats, its phases, its waves and its coherence."""

import textwrap

from matplotlib.figure import Figure

from metachron.plot import style, videos


def _failure(message: str) -> Figure:
    drawing = style.figure(1.5, 6.4)
    ax = drawing.subplots()
    ax.set_axis_off()
    ax.text(0, 0.5, textwrap.fill(f"Not measured. {message}", 80), va="center", parse_math=False)
    return drawing


def draw(maps: videos.Maps) -> Figure:
    found = videos.summary_of(maps)
    if "error" in found:
        return _failure(found["error"])
    drawing = style.figure(9.2, 6.4)
    axes = drawing.subplots(4, 2).ravel()
    titles = [
        videos.picture(axes[0], maps),
        videos.spectrum(axes[1], maps),
        videos.frequency(axes[2], maps, videos.limits(maps["frequency_hz"], least=0.05)),
        videos.phase(axes[3], maps),
        videos.waves(axes[4], maps, videos.limits(maps["wavelength_um"], least=0.3)),
        videos.coherence(axes[5], maps),
        videos.course(axes[6], maps),
    ]
    if maps["kymograph"].size:
        titles.append(videos.kymograph(axes[7], maps))
    else:
        axes[7].remove()
    for ax, letter, title in zip(axes, "abcdefgh", titles, strict=False):
        style.title(ax, letter, title)
    drawing.suptitle(
        f"{found['frames']:,} frames at {found['fps']:g} a second; {found['beating_share']:.0%} of the field beats. "
        "Directions are anticlockwise from +x."
    )
    return drawing

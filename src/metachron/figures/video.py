"""A measured video: where and how fast it beats, its phases, its waves and its coherence."""

from matplotlib.figure import Figure

from metachron.plot import style, videos


def draw(maps: videos.Maps) -> Figure:
    drawing, found = style.figure(7, 6.4), videos.summary_of(maps)
    axes = drawing.subplots(3, 2).ravel()
    titles = [
        videos.picture(axes[0], maps),
        videos.spectrum(axes[1], maps),
        videos.frequency(axes[2], maps, videos.limits(maps["frequency_hz"], least=0.05)),
        videos.phase(axes[3], maps),
        videos.waves(axes[4], maps, videos.limits(maps["wavelength_um"], least=0.3)),
        videos.coherence(axes[5], maps),
    ]
    for ax, letter, title in zip(axes, "abcdef", titles, strict=True):
        style.title(ax, letter, title)
    drawing.suptitle(
        f"{found['frames']:,} frames at {found['fps']:g} a second; {found['beating_share']:.0%} of the field beats. "
        "Directions are anticlockwise from +x."
    )
    return drawing

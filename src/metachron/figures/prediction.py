"""A video beside the film of its prediction, measured alike and on the same scales."""

from matplotlib.figure import Figure

from metachron.plot import style, videos


def draw(video: videos.Maps, film: videos.Maps) -> Figure:
    drawing = style.figure(8.6, 6.4)
    hertz = videos.limits(video["frequency_hz"], film["frequency_hz"], least=0.05)
    lengths = videos.limits(video["wavelength_um"], film["wavelength_um"], least=0.3)
    sides = zip(drawing.subplots(4, 2).T, (video, film), ("Measured", "Predicted"), ("aceg", "bdfh"), strict=True)
    for axes, maps, name, letters in sides:
        titles = [
            videos.frequency(axes[0], maps, hertz),
            videos.phase(axes[1], maps),
            videos.waves(axes[2], maps, lengths),
            videos.coherence(axes[3], maps),
        ]
        for ax, letter, title in zip(axes, letters, titles, strict=True):
            style.title(ax, letter, title)
        frames = videos.summary_of(maps)["frames"]
        axes[0].annotate(f"{name}, {frames:,} frames", (0.5, 1.16), xycoords="axes fraction", ha="center", size=10)
    return drawing

"""A body as a smooth surface with its wave, and its path in space."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.collections import LineCollection
from matplotlib.ticker import MaxNLocator
from scipy.spatial.transform import Rotation

from metachron.base.arrays import Array
from metachron.errors import InputError
from metachron.geometry.globe import lie_along_x
from metachron.geometry.kinds import checked_phases, shown_phases
from metachron.plot import spheres, style
from metachron.plot.rendering import BARE, Picture, surface_colours

_MOST_DRAWN = 400  # cilia. Of more, only those at the outline are drawn.
_MOST_REPEATS, _TURNS = 40, 2  # a path is continued at most so often, until the body has made so many turns
_NOTABLE_STRETCH = 1.5  # of the sideways axes, from which a path looks more curved than it is
_PLACE, _TURN = ["x_um", "y_um", "z_um"], ["turn_x_rad", "turn_y_rad", "turn_z_rad"]


def view_of_cilia(bases: Array) -> Array:
    """The usual view, unless a few cilia would hide each other in it. Those are seen from the side of their plane."""
    return view_from(-90 if lie_along_x(bases) else 0)


def view_from(longitude_deg: float) -> Array:
    return Rotation.from_euler("z", longitude_deg, degrees=True).as_matrix() @ spheres.VIEW


def in_sight(picture: Picture, curves: Array) -> list[Array]:
    """The curves (count, points, 3) as lines in the picture, with gaps where the body hides them."""
    return list(np.where(picture.hides(curves)[..., None], np.nan, curves[..., :2]))


def _show(ax: Any, picture: Picture, colours: Array) -> None:
    ax.imshow(picture.shaded(colours), origin="lower", extent=picture.extent, zorder=2)
    ax.use_sticky_edges = False
    ax.set(xticks=[], ylabel="µm (front upwards)")
    ax.spines["bottom"].set_visible(False)


def surface(ax: Any, scene: Mapping[str, Array], view: Array | None = None, rim_um: Array | None = None) -> None:
    """With its front upwards. The `scene` has the mesh, the bases and the phases, and may have the centrelines."""
    view = view_of_cilia(scene["bases"]) if view is None else view
    picture = Picture(scene["vertices"] @ view, scene["faces"], scene["normals"] @ view, 900)
    colours = surface_colours(scene["vertices"], scene["bases"], scene["phases"])
    _show(ax, picture, colours)
    if "centrelines" in scene:
        curves, is_many = scene["centrelines"] @ view, len(scene["bases"]) > _MOST_DRAWN
        look = {"lw": np.clip(6 / len(curves) ** 0.5, 0.3, 1.5), "zorder": 1 if is_many else 3, "capstyle": "round"}
        ax.add_collection(LineCollection(in_sight(picture, curves), color=style.phase_colours(scene["phases"]), **look))
    elif len(scene["bases"]) <= _MOST_DRAWN:
        bases = 1.001 * scene["bases"] @ view
        seen = ~picture.hides(bases)
        ax.scatter(*bases[seen, :2].T, 9, style.phase_colours(scene["phases"])[seen], ec="black", lw=0.3, zorder=3)
    if rim_um is not None:
        ax.plot(*in_sight(picture, rim_um[None] @ view)[0].T, color=style.GREEN, lw=1.5, zorder=4)
    ax.autoscale()


def bare(ax: Any, globe: Any, length_um: float, longitude_deg: float) -> None:
    """The shape with a dot at each base, as seen from this longitude, over a bar of this length."""
    shape, view = globe.smooth_shape, view_from(longitude_deg)
    ax.set_title(f"From the longitude {longitude_deg:g}°".replace("-", "−"))
    picture = Picture(shape.vertices @ view, shape.faces, shape.normals @ view, 700)
    _show(ax, picture, np.tile(BARE, (len(shape.vertices), 1)))
    bases = (globe.bases + 0.01 * shape.radius_um * globe.normals) @ view
    ax.plot(
        *bases[~picture.hides(bases), :2].T,
        "o",
        color="black",
        mew=0,
        ms=np.clip(40 / globe.count**0.5, 0.7, 3),
        zorder=3,
    )
    ax.plot(
        [-length_um / 2, length_um / 2], [1.12 * picture.extent[2]] * 2, color=style.RED, lw=2, solid_capstyle="butt"
    )
    ax.autoscale()


def body(
    cilia: Any, phases: Any = None, *, longitude_deg: float | None = None, colourbar: bool = True, ax: Any = None
) -> Any:
    """A sphere or a body as a smooth surface, coloured by the phases of its cilia, with its front upwards.

    `cilia` is a `Beating`, whose cilia are drawn too, as they are at its start. Or it is a `Carpet`, a `Sphere` or a
    `Body`, with the `phases`. It is seen from `longitude_deg`, which is 0 at +x and 90 at +y.
    """
    if hasattr(cilia, "course") and phases is None:
        from metachron.analysis.fluid.scene import scene_of

        scene = scene_of(cilia.cilia, cilia.course.start)
    else:
        carpet, scene = getattr(cilia, "carpet", cilia), {}
        if shape := getattr(layout := getattr(carpet, "lattice", carpet), "smooth_shape", None):
            shown = shown_phases(checked_phases("plot.body: phases", phases, layout), layout)
            scene = {name: getattr(shape, name) for name in ("vertices", "faces", "normals")}
            scene |= {"bases": layout.bases, "phases": shown}
    if not scene:
        raise InputError("plot.body draws cilia on a Sphere or a Body. For a flat tissue, use plot.phases.")
    surface(ax := style.axes(ax), scene, None if longitude_deg is None else view_from(longitude_deg))
    if colourbar:
        style.phase_bar(ax)
    return ax


def _continued(rows: pd.DataFrame) -> tuple[Array, Rotation]:
    """The places and the orientations, if the whole motion repeats itself."""
    places, turns = rows[_PLACE].to_numpy(copy=True), Rotation.from_rotvec(rows[_TURN].to_numpy(copy=True))
    angle = float(np.linalg.norm((turns[:-1].inv() * turns[1:]).as_rotvec().sum(axis=0)))
    wanted = int(np.ceil(2 * np.pi * _TURNS / max(angle, 1e-9)))
    all_places, all_turns = [places], [turns]
    for _ in range(wanted - 1 if wanted <= _MOST_REPEATS else 0):
        all_places.append(all_places[-1][-1] + all_turns[-1][-1].apply(places))
        all_turns.append(all_turns[-1][-1] * turns)
    return np.vstack(all_places), Rotation.concatenate(all_turns)


def helix(ax: Any, rows: pd.DataFrame, side_um: float) -> None:
    """Into 3-D axes: the path of the centre, and that of a point `side_um` beside it, which shows the spin."""
    if not rows[_PLACE].any(axis=None):
        ax.text2D(0.5, 0.5, "the body is held", transform=ax.transAxes, ha="center")
        ax.axis("off")
        return
    places, turns = _continued(rows)
    side, own = places + turns.apply([side_um, 0, 0]), len(rows)
    ax.plot(*places[:own].T, color=style.BLUE, lw=1.6, label=f"the centre, for {rows['time_s'].iloc[-1]:.2g} s")
    if len(places) > own:
        ax.plot(*places[own - 1 :].T, color=style.SKY, lw=0.8, label="if that motion repeats")
    ax.plot(*side.T, color=style.ORANGE, lw=0.6, label="a point on its side")
    ax.plot(*places[0], "o", color="black", ms=2.5, label="the start")
    lowest, highest = (extreme(np.vstack([places, side]), axis=0) for extreme in (np.min, np.max))
    middle, half = (lowest + highest) / 2, np.maximum((highest - lowest) / 2, side_um)
    half[:2] = half[:2].max()
    limits = dict(zip(("xlim", "ylim", "zlim"), np.column_stack([middle - half, middle + half]), strict=True))
    ax.set(xlabel="x (µm)", ylabel="y (µm)", zlabel="z (µm)", **limits)
    height = np.clip(half[2] / half[0], 0.6, 1.7)
    ax.set_box_aspect((1, 1, height), zoom=0.88)
    if (stretch := half[2] / half[0] / height) > _NOTABLE_STRETCH:
        ax.text2D(0.5, 0.95, f"x and y are stretched {stretch:.0f} times", transform=ax.transAxes, ha="center")
    ax.view_init(elev=14)
    for axis in (ax.xaxis, ax.yaxis, ax.zaxis):
        axis.set_major_locator(MaxNLocator(4 if axis is ax.zaxis else 2))
        axis.labelpad = 5 if axis is ax.zaxis else -7
        axis.set_tick_params(pad=3 if axis is ax.zaxis else -4)
    ticks = ax.get_xticks()  # one in the front corner would run into the first of y
    ax.set_xticks(ticks[(ticks >= middle[0] - half[0]) & (ticks < middle[0] + 0.6 * half[0])])
    ax.legend(loc="upper center", bbox_to_anchor=(0.5, -0.12), ncols=2, columnspacing=1, handlelength=1.2)


def path(beating: Any, cycles: int = 20, *, ax: Any = None) -> Any:
    """The path in space of a free body's centre, and of a point on its side, over so many `cycles` of a `Beating`.

    If that is less than two turns of the body, the path is continued as if that motion repeated. `ax` must be 3-D axes.
    """
    rows = beating.path(cycles)
    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.figure(layout="constrained").add_subplot(projection="3d")
    if ax.name != "3d":
        raise InputError('plot.path: ax should be 3-D axes. Make them with projection="3d".')
    under = beating.cilia.surface
    helix(ax, rows, under.body.radius_um if under.shape is None else under.shape.corners_um[1, 0])
    return ax

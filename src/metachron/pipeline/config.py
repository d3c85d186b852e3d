"""Every config key, declared once. `make config` writes config/config.yaml and the schema from this.

A key that the library takes has the name and the type of the library's argument, and so the same check. Its groups
say which stages read it. Those in the group "files" name the user's files, whose content is then watched.
"""

from typing import TYPE_CHECKING, Annotated, Any, Literal, TypeAlias

from pydantic import Field, field_validator

from metachron.base.values import Count, Finite, NotNegative, Pair, Positive, Seed
from metachron.beat.options import (
    Amplitude,
    AngleUnit,
    Axes,
    EffectiveShare,
    Lean,
    Likelihood,
    MatrixKind,
    PointOrder,
    Rows,
    Sideways,
    WallAngle,
    YAxis,
)
from metachron.carpet.flow import Elevation, ForcingFrequency, Strength
from metachron.carpet.manybody.options import TOLERANCE, Smoothing, Tolerance
from metachron.carpet.mechanics import BendLimit, Efficiency, Modes, Relaxation, Stiffness, Viscosity
from metachron.carpet.model import Steps
from metachron.files.numbers import DecimalMark
from metachron.friction.method import Background, Phases, Wall
from metachron.geometry.body.options import Bands, Outline, Points, Resolution, RowCount, SemiAxes, Vector
from metachron.geometry.bravais import Basis, LatticeType
from metachron.geometry.globe import CiliumCount, Latitudes
from metachron.geometry.kinds import IMMOTILE, MAIN, MAX_BEATS
from metachron.geometry.lattice import Boundary
from metachron.geometry.sphere_file import Front
from metachron.geometry.table.header import ColumnRoles
from metachron.geometry.table.rows import ImageChoice
from metachron.geometry.table.strokes import AngleSense, Towards
from metachron.geometry.tissue_file import CiliaPerCell
from metachron.mesh.tube import PanelCount, PanelKind
from metachron.pipeline.declare import Section, Text, key
from metachron.video import options as camera

# The values of coupling.model. Each has a file of its name in models/.
MODELS = {
    "hydrodynamic": "the paper's pair tables",
    "many-body": "no cut-off",
    "averaged": "the mean of either over the beat: fast, but approximate",
    "kuramoto": "a sine coupling",
}

Cycles = Annotated[int, Field(ge=25, le=10**7, multiple_of=25)]
Samples = Annotated[Count, Field(le=10**6)]
Side = Annotated[int, Field(ge=2, le=2048)]
Sides = Annotated[list[Side], Field(min_length=1, max_length=100)]
Cell = Annotated[list[Side], Field(min_length=2, max_length=2)]
Offset = Annotated[list[Annotated[int, Field(ge=-8, le=8)]], Field(min_length=1, max_length=2)]
Offsets = Annotated[list[Offset], Field(min_length=1, max_length=100)]
Names = Annotated[list[Text], Field(min_length=1, max_length=100)]
Paths = Annotated[list[Text], Field(min_length=1, max_length=1000)]
Order = Annotated[int, Field(ge=1, le=16)]
Spreads = Annotated[list[Annotated[float, Field(ge=0, le=0.1)]], Field(min_length=1, max_length=200)]
Qualities = Annotated[list[Annotated[float, Field(ge=1, le=1e9)]], Field(min_length=1, max_length=200)]
Frequencies = Annotated[list[Annotated[float, Field(ge=0.5, le=1.8)]], Field(min_length=2, max_length=50_000)]
Values = Annotated[list[float], Field(min_length=1, max_length=100)]
Name = Annotated[str, Field(min_length=1, max_length=64, pattern=r"^\S(.*\S)?$")]
Changes = dict[Text, Any] | None
Shares = Annotated[dict[Name, Annotated[float, Field(ge=0, le=1)]], Field(max_length=MAX_BEATS)]
Check = Literal["smoothing", "size", "edges", "drive", "bending", "efficiency", "beat", "resolution"]
StrokeAngle = Annotated[float, Field(ge=-60, le=60)]
ModelName: TypeAlias = Literal[tuple(MODELS)]  # type: ignore[valid-type]
if TYPE_CHECKING:  # null only as the user gives it: scales.py puts a number there before anything reads it
    FromFile: TypeAlias = float
else:
    FromFile = Positive | None


class BeatConfig(Section):
    source: Literal["traces", "centrelines", "fourier"] = key(
        "traces",
        "what the file holds: traces in one or two views, centrelines in space, or Fourier coefficients",
        "beat",
    )
    path: Text | None = key(None, "the file or folder of the beat; null: a bundled beat", "beat", "files")
    example: Literal["paramecium", "fulford-blake", "volvox", "chlamydomonas"] = key(
        "paramecium", "the bundled beat that is used if there is no path", "beat"
    )
    length_um: FromFile = key(None, "the length of a cilium; null: as the beat's file states, or else 10", "beat")
    frequency_hz: FromFile = key(
        None,
        "the frequency of a lone cilium in water; null: as the table of cilia or the beat's file states, or else 32",
        "carpet",
        "layout",
    )
    top_path: Text | None = key(None, "the file of the top view, if it has one of its own", "beat/traces", "files")
    y_path: Text | None = key(
        None, "the file with the matrix of y, if path holds that of x alone", "beat/traces", "files"
    )
    z_path: Text | None = key(
        None, "the file with the matrix of z, for a beat in three dimensions", "beat/traces", "files"
    )
    columns: Names | None = key(
        None, "the names of the columns of a table without a header, such as [frame, x, y]", "beat"
    )
    cilium: Text | None = key(
        None, "the id, track or sheet of the cilium to take, if the file holds several", "beat/traces"
    )
    min_likelihood: Likelihood = key(
        0.5, "the likelihood or score below which a traced point is dropped", "beat/traces"
    )
    rows: Rows = key("auto", "whether each row of a matrix is a frame or a point", "beat/traces")
    matrix: MatrixKind = key("auto", "angles: a lone matrix holds tangent angles, whatever its name", "beat/traces")
    axes: Axes | None = key(
        None, "the file's axes that are our x, y and z, such as [y, -x, z], if its points are in space", "beat/traces"
    )
    angle_unit: AngleUnit = key("auto", "the unit of tangent angles, or of the phase of centrelines", "beat")
    period: Positive | None = key(
        None,
        "the duration of one beat, in the units of the frame numbers; null: it is found from the shapes",
        "beat/traces",
    )
    order: PointOrder = key("auto", "the end of the cilium at which the points of a trace begin", "beat/traces")
    y_axis: YAxis = key("auto", "the way in which the image's y grows; auto: as the file tells", "beat/traces")
    wall_angle_deg: WallAngle = key(
        0.0,
        "the angle of the wall in the side view, anticlockwise from horizontal, with the cilium on its left",
        "beat/traces",
    )
    upright: bool = key(
        True,
        "false: keep the beat as traced, with x along the surface and y outwards, even if it reaches behind its base",
        "beat",
    )
    harmonics: int = key(
        4, "the number of Fourier harmonics with which the tangent is fitted in time", "beat", ge=1, le=16
    )
    modes: int = key(
        9, "the number of polynomials with which the tangent is fitted along the cilium", "beat", ge=2, le=24
    )
    amplitude: Amplitude = key(1, "the factor on the angle between each tangent and its mean direction", "beat/edits")
    sideways: Sideways = key(
        1,
        "the factor on the motion out of the plane of the stroke; 0 makes the beat planar, and -1 mirrors it",
        "beat/edits",
    )
    lean_deg: Lean = key(0, "the angle by which the whole beat is tilted towards its effective stroke", "beat/edits")
    effective_share: EffectiveShare | None = key(
        None, "the share of the cycle that the effective stroke takes; null: as traced", "beat/edits"
    )
    refit: int = key(
        0, "the number of a random change of the beat by its tracing error; 0: none", "beat/edits", ge=0, le=10**6
    )
    tracing_error: Annotated[float, Field(ge=0.001, le=0.08)] | None = key(
        None,
        "the rms size of a refit, as a share of the length; null: the fit's residual, but at least 0.01",
        "beat",
    )


class LatticeConfig(Section):
    type: LatticeType = key(
        "triangular", "the kind of lattice; a cubic one has no wall, and takes only a sine coupling", "lattice/grid"
    )
    size: list[Samples] = key(
        [16, 16], "the number of cilia along each basis vector", "lattice", min_length=1, max_length=3
    )
    spacing_um: Positive = key(18, "the distance between neighbouring cilia", "lattice/grid")
    rotation_deg: Finite = key(
        0, "the angle by which the lattice is turned anticlockwise; the stroke stays along +y", "lattice/grid"
    )
    boundary: Boundary = key(
        "periodic", "whether the lattice repeats in all directions, or ends at its edges", "lattice"
    )
    basis: Basis | None = key(
        None, "the two vectors of a custom lattice, in spacings, such as [[1, 0], [0.3, 0.9]]", "lattice/grid"
    )


class PlaneWave(Section):
    wavelength_um: Positive
    direction_deg: Finite


class TissueConfig(Section):
    path: Text | None = key(
        None, "the file with a table of cilia or cells; null: the cilia stand on the lattice", "layout", "files"
    )
    boundary: Boundary = key(
        "open",
        "the edges of a table; if periodic, its cilia stand on points of `lattice`, and repeat with its box",
        "layout/box",
    )
    um_per_unit: Positive | None = key(None, "the length of a pixel, for a table in pixels", "layout/table")
    y_axis: YAxis = key(
        "auto", "the way in which the table's y grows; auto is up for columns named x_um and y_um", "layout/table/any"
    )
    columns: ColumnRoles | None = key(
        None, "what the table's headers stand for, such as {Theta: stroke, Z: ignore}", "layout/table/any"
    )
    image: ImageChoice | None = key(None, "the image to take, if the table holds several", "layout/table/any")
    angle_unit: AngleUnit = key("auto", "the unit of the table's angles", "layout/table/any")
    angle_zero_deg: Finite | None = key(
        None, "the direction of the table's angle 0, anticlockwise from +x", "layout/table"
    )
    angle_sense: AngleSense = key(
        "auto", "the sense in which the table's angles grow, as seen in the picture", "layout/table"
    )
    stroke_towards_deg: Towards | None = key(
        None,
        "the rough direction of the strokes, if the angles are axes; as-given if they are directions",
        "layout/table",
    )
    decimal_mark: DecimalMark = key("auto", "the mark before the decimals in the table", "layout/table/any")
    encoding: Text | None = key(None, "the encoding of a table that is not Unicode, such as cp1250", "layout/table/any")
    cilia_per_cell: CiliaPerCell = key(
        1, "the number of cilia for each row of the table; with more than one, each row is a cell", "layout/table"
    )
    spacing_um: Positive = key(0.7, "the distance between the cilia within a cell", "layout/table")
    jitter_um: NotNegative = key(
        0, "the standard deviation of a random shift of each cilium along x and along y", "layout/flat"
    )
    jitter_deg: NotNegative = key(0, "the standard deviation of a random turn of each cilium's stroke", "layout/flat")
    coverage: float = key(1, "the share of the cells that keep their cilia", "layout/flat", gt=0, le=1)
    scatter_deg: NotNegative = key(0, "the standard deviation of a random turn of each cell's strokes", "layout/flat")
    cell_um: Positive | None = key(
        None,
        "the side of the square cells for coverage, scatter_deg and the shares; null: a table's cells, or single cilia",
        "layout",
    )
    detuned_share: float = key(
        0, "the share of the cells, chosen at random, whose cilia beat at another frequency", "layout/flat", ge=0, le=1
    )
    detuning: float = key(
        0.01, "the relative change of the frequency in the detuned cells", "layout/flat", ge=-0.5, le=1
    )
    frequencies: Frequencies | None = key(
        None, "each cilium's frequency in ω0, row by row of the lattice; null: all are 1", "layout/flat"
    )
    immotile_share: float = key(0, "the share of the cilia, chosen at random, that do not beat", "layout", ge=0, lt=1)
    beat_shares: Shares = key(
        {}, "the shares of the cilia, chosen at random, that have the named `beats`, such as {stiff: 0.3}", "layout"
    )
    shares_of: Literal["cilia", "cells"] = key(
        "cilia", "whether immotile_share and beat_shares choose single cilia or whole cells", "layout"
    )
    wall: bool = key(
        True, "whether the cilia stand on a wall; false: their bases are held in open fluid", "layout/flat"
    )
    imposed: Literal["in-phase", "random", "video"] | PlaneWave | None = key(
        None, "the phases with which the cilia are moved, where a wave is given as for start; null: they beat freely"
    )
    starts: int = key(3, "the number of starts of a free run, or of draws of imposed random phases", ge=1, le=1000)
    cycles: int = key(
        200, "the number of beats for which each start is followed; the second half is measured", ge=4, le=100_000
    )
    start: Literal["random", "in-phase"] | PlaneWave = key(
        "random", "the phases from which a free run starts; a wave is given as {wavelength_um: 10.7, direction_deg: 90}"
    )
    checks: Literal["auto", "all"] | list[Check] = key(
        "auto",
        "the choices to vary; auto: all for up to 64 cilia on a lattice or a body, and otherwise smoothing "
        "and resolution",
    )


class SphereConfig(Section):
    radius_um: Positive | None = key(None, "the radius of the sphere; null: there is none", "layout")
    cilia: CiliumCount = key(640, "the number of cilia, which are spread evenly", "layout/sphere/even")
    latitudes_deg: Latitudes = key(
        [-90, 90],
        "the latitudes between which the cilia stand; 90 is the front, and two equal ones give a ring",
        "layout/sphere/even",
    )
    path: Text | None = key(
        None, "the file with a table of bases, in place of cilia and latitudes_deg", "layout/sphere", "files"
    )
    front: Front | None = key(None, "the direction of the front in the table's axes; null: +z", "layout/sphere/table")
    stroke_deg: Finite = key(0, "the angle of the strokes, anticlockwise from the rearward meridian", "layout/sphere")
    frequency_gradient: float = key(
        0,
        "the front's frequency less the rear's, as a share of the beat's; it changes linearly with latitude",
        "layout/sphere",
        ge=-1,
        le=1,
    )
    free: bool = key(True, "whether the sphere swims; false: it is held", "layout/sphere")


class BodyConfig(Section):
    semi_axes_um: SemiAxes | None = key(
        None, "the semi-axes of an ellipsoid along x, y and z; +z is the front", "layout"
    )
    outline_um: Outline | None = key(
        None, "the points [z, radius] of a surface of revolution, from one pole to the other; +z is the front", "layout"
    )
    path: Text | None = key(None, "the STL, PLY or OBJ file of a closed mesh", "layout", "files")
    um_per_unit: Positive | None = key(None, "the length of the mesh's unit, which has to be given", "layout/body/mesh")
    front: Vector | None = key(
        None, "the front's direction in the mesh's axes, which has to be given", "layout/body/mesh"
    )
    smoothing_um: Positive | None = key(
        None, "the length over which the mesh is smoothed; null: from its size and its roughness", "layout/body/mesh"
    )
    cilia: CiliumCount | Points = key(
        640,
        "the number of cilia, or their bases in the shape's unit and axes, such as [[1, 0, 3], [-1, 0, 3]]",
        "layout/body/own",
    )
    latitudes_deg: Bands = key(
        [-90.0, 90.0],
        "the latitudes between which a number of cilia is spread, or a list of such bands; 90 is the front",
        "layout/body/own",
    )
    rows: RowCount | None = key(None, "the number of rows along the meridians; null: spread evenly", "layout/body/own")
    cilia_path: Text | None = key(
        None, "the file with a table of bases, in place of cilia, latitudes_deg and rows", "layout/body", "files"
    )
    stroke_deg: Finite = key(0, "the angle of the strokes, anticlockwise from the rearward meridian", "layout/body")
    frequency_gradient: float = key(
        0,
        "the front's frequency less the rear's, as a share of the beat's; it changes linearly with latitude",
        "layout/body",
        ge=-1,
        le=1,
    )
    free: bool = key(True, "whether the body swims; false: it is held", "layout/body")
    resolution: Resolution = key(
        1, "the factor on the number of nodes along the surface in the Stokes solve", "layout/body"
    )


class MouthConfig(Section):
    centre: Vector | None = key(None, "the disc's centre, in the unit and the axes of the body's shape; null: no mouth")
    radius_um: Positive = key(5, "the disc's radius")
    normal: Vector | None = key(None, "the way in which the disc faces, out of the mouth; null: as the nearest surface")
    cycles: int = key(
        20, "the number of beats for which tracers are followed, to see whether they return", ge=2, le=1000
    )
    tracers: int = key(1024, "the number of tracers", ge=64, le=10**5)


class FlowConfig(Section):
    shear_per_s: Strength | None = key(None, "the shear rate over a wall", "carpet")
    speed_um_per_s: Strength | None = key(
        None, "the speed of a uniform stream, around a body or in open fluid", "carpet"
    )
    direction_deg: Finite = key(90, "the direction of the flow, anticlockwise from +x", "carpet/flow")
    elevation_deg: Elevation = key(0, "the angle by which a stream is tilted towards +z", "carpet/flow")
    frequency_hz: ForcingFrequency = key(
        0, "the frequency f of a flow that varies as cos(2πft); 0: it is steady", "carpet/flow"
    )


class CouplingConfig(Section):
    model: ModelName = key("hydrodynamic", " | ".join(f"{name} ({what})" for name, what in MODELS.items()), "carpet")
    cut_off: bool = key(
        True,
        "whether the averaged model is that of the pair tables; false: it is that of the many-body model",
        "averaging",
    )
    tolerance: Tolerance = key(
        TOLERANCE, "the many-body model's error in the phase speeds, as a share of their change by coupling", "sums"
    )
    smoothing_um: Smoothing = key(
        "auto", "the radius of the beads of cilia that can touch; auto: a twentieth of the length", "beads"
    )
    steps: Literal["auto"] | Steps = key("auto", "the least number of time steps in a cycle", "carpet")
    strength: Finite = key(0.02, "the total strength K of a sine coupling, in ω0", "sine", ge=-0.5, le=0.5)
    phase_shift_rad: Finite = key(0, "the phase shift δ of a sine coupling, as in Sakaguchi's model", "sine")


class MechanicsConfig(Section):
    efficiency: Efficiency = key(1, "the share of a lone cilium's power that goes into water", "carpet")
    viscosity_mpa_s: Viscosity = key(1, "the viscosity of the fluid; the drive stays as it is in water", "carpet")
    stiffness_pn_um2: Stiffness | None = key(
        None, "the bending stiffness EI, which needs an efficiency below 1; null: the cilia are rigid", "carpet"
    )
    modes: Modes = key(2, "the number of bending modes in each of two planes", "carpet/bending")
    contact_um: Positive | None = key(
        None, "the distance within which cilia repel each other, which needs a stiffness; null: they do not", "carpet"
    )
    bend_relaxation: Relaxation = key(
        0.16, "the shortest time in which a bend relaxes, in 1/ω0; assumed", "carpet/bending"
    )
    bend_limit_rad: BendLimit = key(
        1.5, "the bend beyond which a cilium's drive does not bend it; assumed", "carpet/bending"
    )
    drive: Literal["alone", "random", "in-phase"] | PlaneWave = key(
        "alone",
        "where a cilium follows its traced beat: alone, or among neighbours at random phases, in phase or in a wave",
        "carpet",
    )


class VideoConfig(Section):
    path: Text | Paths | None = key(
        None,
        "the file or the folder of frames, or a list or a pattern for many; null: the tissue's film",
        "video",
        "files",
    )
    fps: camera.FrameRate | None = key(None, "the number of frames in a second; null: as the file states", "video")
    um_per_pixel: camera.PixelSize | None = key(None, "the size of a pixel; null: as the file states", "video")
    channel: camera.Channel | None = key(
        None, "the channel to take, counted from 1, or the variable of a .mat file", "video"
    )
    series: camera.Series | None = key(None, "the series or stage position to take, counted from 1", "video")
    axes: camera.Axes = key("auto", "the order of the axes of an array", "video")
    hyphen: camera.Hyphen = key("auto", "whether a hyphen before a frame's number is a minus or a separator", "video")
    region: camera.Points | Text | None = key(
        None,
        "the region to measure, as an ImageJ ROI or as corners in pixels, such as [[10, 20], [200, 90]]",
        "video",
        "files",
    )
    line: camera.Points | Text | None = key(
        None, "the line along which the wave is measured, as an ImageJ ROI or as points in pixels", "video", "files"
    )
    view: camera.View = key(
        "auto", "whether the cilia are a carpet seen from the top, or a band seen from the side", "video"
    )
    drift: camera.Drift = key("auto", "what it is that moves through the field of view", "video")
    readout_ms: camera.Readout | None = key(
        None,
        "the time from the top row to the bottom one under a rolling shutter; 0: a global shutter; null: not known",
        "video",
    )
    band_hz: camera.Band | None = key(
        None, "the frequencies between which the beat is looked for, such as [3, 40]; null: all", "estimator"
    )
    block_um: Positive = key(1, "the side of the squares over which the phases are averaged", "estimator")
    cilia_per_um2: Positive | None = key(
        None, "the density of the cilia that a prediction puts where the video beats", "placing"
    )
    stroke_deg: Finite | None = key(
        None, "the direction of a prediction's effective stroke, anticlockwise from +x as seen", "placing"
    )


class FilmConfig(Section):
    fps: camera.FrameRate = key(
        300, "the number of frames in a second; a prediction takes the video's own rate and pixel size"
    )
    um_per_pixel: camera.PixelSize = key(0.3, "the size of a pixel")
    blur_um: NotNegative = key(1, "the standard deviation of the optics' blur")
    noise: NotNegative = key(0.01, "the noise of each pixel, as a share of the brightness of the background")
    cycles: int = key(40, "the number of beats that are filmed, after the end of the first start", ge=10, le=10_000)
    view: camera.FilmView = key(
        "top", "whether the tissue is seen from the top, or from the side along y at its middle row"
    )
    exposure: camera.Share = key(1, "the share of a frame for which the shutter is open; at least an eighth is drawn")
    readout: camera.Share = key(0, "the share of a frame that a rolling shutter takes from top to bottom")
    flicker: camera.Share = key(0, "the amplitude of the lamp's flicker, over its brightness")
    flicker_hz: Positive = key(100, "the frequency of the lamp's flicker")
    vibration_um: NotNegative = key(0, "the amplitude of the stage's vibration")
    vibration_hz: Positive = key(24.5, "the frequency of the stage's vibration")
    drift_um_per_s: Pair = key([0, 0], "the velocity of the stage, to the right and upwards")
    texture: camera.Share = key(0, "the standard deviation of the still background, over its brightness")


class MeshConfig(Section):
    radius_um: Positive = key(0.125, "the radius of a cilium", "stokes/cilium/mesh", "beat")
    along: PanelCount = key(60, "the number of panels along a cilium", "stokes/cilium/mesh", le=512)
    around: int = key(8, "the number of panels around a cilium", "stokes/cilium/mesh", ge=4, le=64, multiple_of=2)
    lift_um: Positive = key(0.25, "the gap between the base and the wall", "stokes/cilium/mesh", "beat")
    panels: PanelKind = key(
        "inscribed",
        "whether the panels are inscribed in the tube, as the paper's are, or matched to its drag",
        "stokes/cilium/mesh",
    )


class FrictionConfig(Section):
    tables: Text | None = key(
        None, "the folder of ready tables, ours or the published ones, which spare the Stokes solves", "files"
    )
    background: Background = key(
        "ring", "whether a ring of resting cilia surrounds each pair, as in the paper", "stokes/pairs"
    )
    neighbours: Literal["auto"] | Offsets = key(
        "auto",
        "the offsets of the coupled neighbours in basis vectors, such as [[1, 0], [0, 1]]; auto: the strongest",
        "neighbours",
    )
    wall: Wall = key(
        "exact",
        "whether the wall is exact, by Blake's images, or the paper's meshed disk, which is slower",
        "stokes/cilium",
    )
    wall_refinement: float = key(
        1, "the factor by which the panels of the disk are made smaller", "stokes", ge=0.4, le=2
    )
    phases: Phases = key(20, "the number of phases at which the Stokes equation is solved", "stokes/cilium", le=64)
    order: Literal["auto"] | Order = key(
        "auto", "the order of the Fourier tables; auto: 4, or more if Γii needs it", "stokes"
    )
    quadrature: int = key(4, "the order of the quadrature rules for panels that touch", "stokes/cilium", ge=3, le=8)
    tolerance: float = key(
        1e-3,
        "the error that is allowed in the interpolated coupling, as a share of the largest Γij",
        "stokes/pairs",
        ge=1e-6,
        le=0.1,
    )
    pairwise_draws: int = key(
        20, "the number of solves with many cilia that test the restriction to pairs", "stokes", ge=1, le=10_000
    )
    compare_with: Text | None = key(None, "the folder of other tables to compare ours with", "files")


class BasinsConfig(Section):
    trajectories: Samples = key(400, "the number of random starts")
    max_cycles: Cycles = key(4000, "the number of beats after which a start that has not settled is given up")
    chunk: Samples = key(200, "the number of starts in one job")


class SliceConfig(Section):
    points: int = key(
        28, "the number of starts along each side of the zone; an odd number puts some on mirror lines", ge=2, le=1000
    )
    inset_points: int = key(16, "the number of starts along each side of the magnified part", ge=2, le=1000)
    max_cycles: Cycles = key(10_000, "the number of beats after which a start that has not settled is given up")
    chunk: Samples = key(520, "the number of starts in one job")


class ChimeraConfig(Section):
    start: Pair = key(
        [-2 / 39, -(3**-0.5)],
        "the wave vector of the start, times the spacing over 2π; the default is the paper's (-2/39, -√3/3)",
    )
    near: Pair = key(
        [-0.182, 0.218], "the wave vector around which other starts are tried, if that one gives no chimera"
    )
    cycles: Cycles = key(10_000, "the number of beats for which each start is followed")


class DisorderConfig(Section):
    spreads: Spreads = key(
        [1e-3, 1.5e-3, 2e-3, 2.25e-3, 2.5e-3, 2.75e-3, 3e-3, 3.25e-3],
        "the standard deviations of the cilia's own frequencies, in ω0",
    )
    sets: int = key(16, "the number of sets of frequencies for each spread", ge=1, le=10_000)
    starts: int = key(1, "the number of starts for each set", ge=1, le=10_000)
    max_cycles: Cycles = key(16_000, "the number of beats after which a start that has not settled is given up")
    chunk: Samples = key(128, "the number of starts in one job")


class ScalingConfig(Section):
    sizes: Sides = key([8, 12, 16, 20, 24, 32, 48, 64], "the numbers of cilia along each side of the square boxes")
    cells: list[Cell] = key(
        [[16, 8], [8, 16], [32, 16], [16, 32], [64, 16], [16, 64]],
        "the sizes of further boxes, whose two sides differ",
        max_length=100,
    )
    maps: Sides = key([8, 16, 20], "the numbers of cilia along each side of the boxes of Fig. S3", max_length=6)
    sampled_cilia: int = key(
        400, "the number of cilia up to which a box's dominant wave is found from its own basins", ge=0, le=10**6
    )
    trajectories: Samples = key(32, "the number of random starts")
    max_cycles: Cycles = key(6000, "the number of beats after which a start that has not settled is given up")


class InfiniteConfig(Section):
    resolution: int = key(30, "the number of wave vectors along each side of the zone", ge=4, le=300)


class ReachConfig(Section):
    trajectories: Samples = key(64, "the number of random starts")
    max_cycles: Cycles = key(8000, "the number of beats after which a start that has not settled is given up")
    chunk: Samples = key(16, "the number of starts in one job")
    sizes: Sides = key(
        [8, 16, 24, 32, 48, 64, 96, 128],
        "the numbers of cilia along each side of the boxes whose relaxation time is found",
    )


class PackingConfig(Section):
    resolution: int = key(24, "the number of wave vectors along each side of the zone", ge=4, le=120, multiple_of=2)


class NoiseConfig(Section):
    quality_factor: Qualities = key(
        [10_000, 2000, 1000, 700, 600, 500, 400, 250],
        "the levels of noise, as ω0/2D for the phase diffusion constant D",
        "noise",
    )
    diffusion_per_ms: Annotated[list[Positive], Field(min_length=1, max_length=200)] | None = key(
        None, "the levels as D in rad²/ms, which then replace quality_factor", "noise"
    )
    sizes: Sides = key([8, 16, 32], "the numbers of cilia along each side of the boxes", max_length=20)
    replicas: int = key(4, "the number of independent runs at each size and level", "noise", ge=2, le=1000)
    cycles: Cycles = key(4000, "the number of beats in each run, whose second half is measured", "noise", ge=100)

    @field_validator("quality_factor", "diffusion_per_ms", mode="before")
    @classmethod
    def _one_or_many(cls, value: Any) -> Any:
        return value if isinstance(value, list) or value in (None, "null", "None", "~") else [value]


class MeasuredPoint(Section):
    label: Text
    value: float
    wavelength_um: Positive
    direction_deg: Finite


class ScanConfig(Section):
    values: list[float] = key([14, 16, 18, 20], "the values that the scanned key takes", min_length=1, max_length=100)
    cycles: list[Count] | None = key(None, "the value of tissue.cycles at each of those, for a tissue", max_length=100)
    series: list[dict[Text, Any]] = key(
        [], "the changes of other keys that each get a curve, such as [{lattice.boundary: open}]", max_length=8
    )
    measured: list[MeasuredPoint] = key(
        [],
        "measured points to draw, such as [{label: mine, value: 3, wavelength_um: 11, direction_deg: 90}]",
        max_length=10,
    )
    second_key: Text | None = key(None, "a second numeric key, which turns the scan into a map; null: none")
    second_values: Values | None = key(None, "the values that the second key takes")
    checked_points: int = key(3, "how many points of an averaged scan are checked in the exact model", ge=1, le=100)
    checked_starts: int = key(
        8,
        "how many random starts the exact model follows at each of those, and in each averaged condition",
        ge=1,
        le=1000,
    )
    key: Text = key(
        "lattice.spacing_um",
        "the key that is scanned, which may be any numeric one that the wave or the tissue depends on",
    )


class FieldsConfig(Section):
    resolution: int = key(48, "the number of points along each side of the two planes", ge=8, le=400)
    tracer_cycles: int = key(10, "the number of beats for which the drawn tracers are followed", ge=1, le=1000)


class PumpingConfig(Section):
    side: int = key(
        12, "the largest side, in cilia, of the box whose waves are imposed on cilia that can touch", ge=2, le=64
    )


class LockingConfig(Section):
    amplitudes: Annotated[list[Positive], Field(min_length=1, max_length=50)] = key(
        [0.25, 0.5, 0.75, 1], "the amplitudes of the flow, as multiples of the one under `flow`"
    )


class ExperimentsConfig(Section):
    colony_cilia: int = key(
        200, "the number of cells in the Volvox colony; a smaller colony keeps their spacing", ge=20, le=5000
    )
    colony_cycles: int = key(160, "the number of beats for which each colony is followed", ge=4, le=100_000)
    colony_starts: int = key(2, "the number of starts for each colony", ge=1, le=100)
    chlamydomonas_path: Text | None = key(
        None, "the folder with the traced Chlamydomonas cells; null: the bundled cell alone", "files"
    )
    paramecium_sides: list[Annotated[int, Field(ge=4, le=128, multiple_of=2)]] = key(
        [16, 24], "the numbers of cilia along each side of the periodic Paramecium boxes", min_length=1, max_length=10
    )
    paramecium_cycles: int = key(200, "the number of beats for which each start of those is followed", ge=4, le=100_000)
    starts: int = key(2, "the number of starts for each Paramecium box", ge=1, le=100)
    cell_cilia: int = key(
        3300, "the number of cilia on the whole Paramecium; a smaller cell keeps their spacing", ge=200, le=5000
    )
    imposed_strokes_deg: list[StrokeAngle] = key(
        [-10, 10], "the stroke angles at which that cell swims with the measured wave", min_length=1, max_length=20
    )
    free_strokes_deg: list[StrokeAngle] = key([], "the stroke angles at which its wave forms by itself", max_length=20)
    cell_cycles: int = key(100, "the number of beats for which each of those runs is followed", ge=4, le=100_000)
    modes: list[Modes] = key(
        [1, 3], "other numbers of bending modes, for which the calibration is repeated", max_length=4
    )
    relaxations: list[Relaxation] = key(
        [0.08, 0.32], "other relaxation times of a bend, in 1/ω0, for the same purpose", max_length=10
    )


class AnimationConfig(Section):
    frames: int = key(96, "the number of frames of an animation", ge=2, le=2000)
    cycles: Cycles = key(2400, "the number of beats that the animation of a lattice spans")


class RetrieveConfig(Section):
    traces: Text = key(
        "https://github.com/icemtel/reconstruct3d_opt@1b9ac9498cab5e3880025a4ab0b10d6c3de69a6c",
        "the repository and the commit of the traced beat",
    )
    shapes: Text = key(
        "https://github.com/icemtel/stokes@022de2417919a18ed5b0262111e430384053137d",
        "the repository and the commit of the reconstructed shapes",
    )
    tables: Text = key(
        "https://github.com/icemtel/carpet@5905e02ab0e44822829a672955dccad3e09eea07",
        "the repository and the commit of the friction tables",
    )


class Config(Section):
    run: str = key(
        "default", "the name of the run, whose results go to results/<run>/", pattern=r"^\w([\w. -]{0,62}\w)?$"
    )
    seed: Seed = key(1, "the seed that fixes every random number, whatever the cores and chunks", "layout", lt=2**63)
    shortcuts: Literal["on", "off"] = key("on", "whether starts are stopped early once their fate is certain")
    beat: BeatConfig = key(BeatConfig(), "the shape of a cilium over its cycle, and how its file is read")
    beats: dict[Name, Changes] = key(
        {},
        "further beats by name, each with the keys in which it differs from `beat`, such as {stiff: {amplitude: 0.4}}",
        "layout",
        "beads",
        max_length=MAX_BEATS,
    )
    conditions: dict[Name, Changes] = key(
        {},
        "named sets of changed keys for the target `compare`, such as {healthy: {}, stiff: {beat.amplitude: 0.4}}",
        max_length=24,
    )
    lattice: LatticeConfig = key(
        LatticeConfig(), "where the cilia stand, unless a table, a video, a sphere or a body says"
    )
    tissue: TissueConfig = key(TissueConfig(), "the target `tissue`")
    sphere: SphereConfig = key(SphereConfig(), "with a radius, the cilia stand on a sphere")
    body: BodyConfig = key(BodyConfig(), "with semi-axes, an outline or a mesh, the cilia stand on that body")
    mouth: MouthConfig = key(MouthConfig(), "the target `feeding`: the flow and the tracers that reach a disc")
    coupling: CouplingConfig = key(CouplingConfig(), "how the cilia feel each other")
    mechanics: MechanicsConfig = key(MechanicsConfig(), "the defaults are the paper's cilium: rigid, and in water")
    flow: FlowConfig = key(FlowConfig(), "an outside flow, for the many-body model")
    fields: FieldsConfig = key(FieldsConfig(), "the target `fields`: flow fields and tracers")
    locking: LockingConfig = key(LockingConfig(), "the target `locking`: the range in which a flow entrains the beat")
    video: VideoConfig = key(VideoConfig(), "the target `video`")
    film: FilmConfig = key(FilmConfig(), "the target `film`: the tissue as a microscope would record it")
    mesh: MeshConfig = key(MeshConfig(), "the tube of boundary elements around a cilium")
    friction: FrictionConfig = key(FrictionConfig(), "the Stokes solves, and the tables that are fitted to them")
    basins: BasinsConfig = key(BasinsConfig(), "the waves that random starts reach, Fig. 3(a)")
    slice: SliceConfig = key(SliceConfig(), "off-lattice starts, Fig. 3(b)")
    chimera: ChimeraConfig = key(ChimeraConfig(), "Fig. S4")
    disorder: DisorderConfig = key(DisorderConfig(), "Fig. 3(c)")
    scaling: ScalingConfig = key(ScalingConfig(), "Figs. 2(c) and S3")
    infinite: InfiniteConfig = key(InfiniteConfig(), "the target `infinite`: stability in the limit of a large carpet")
    reach: ReachConfig = key(ReachConfig(), "the target `reach`: the cut-off beside no cut-off")
    pumping: PumpingConfig = key(PumpingConfig(), "the target `pumping`")
    experiments: ExperimentsConfig = key(ExperimentsConfig(), "the target `experiments`")
    packing: PackingConfig = key(PackingConfig(), "the target `packing`")
    noise: NoiseConfig = key(NoiseConfig(), "the target `noise`")
    scan: ScanConfig = key(ScanConfig(), "the target `scan`")
    animation: AnimationConfig = key(AnimationConfig(), "the target `animation`")
    retrieve: RetrieveConfig = key(RetrieveConfig(), "the target `retrieve`: the authors' data, as REPOSITORY@COMMIT")

    @field_validator("beats")
    @classmethod
    def _not_reserved(cls, beats: dict[str, Any]) -> dict[str, Any]:
        if MAIN in beats or IMMOTILE in beats:
            raise ValueError(f"the names {MAIN} and {IMMOTILE} are taken, by `beat` and by cilia that do not beat")
        return beats

    @field_validator("shortcuts", mode="wrap")
    @classmethod
    def _from_yaml(cls, value: Any, validate: Any) -> Any:
        """Snakemake reads `on` and `off` as True and False."""
        return validate({True: "on", False: "off"}[value] if isinstance(value, bool) else value)

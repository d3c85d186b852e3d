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
Check = Literal["smoothing", "size", "edges", "drive", "bending", "beat", "resolution"]
ModelName: TypeAlias = Literal[tuple(MODELS)]  # type: ignore[valid-type]
if TYPE_CHECKING:  # null only as the user gives it: scales.py puts a number there before anything reads it
    FromFile: TypeAlias = float
else:
    FromFile = Positive | None


class BeatConfig(Section):
    source: Literal["traces", "centrelines", "fourier"] = key("traces", "traces | centrelines | fourier", "beat")
    path: Text | None = key(None, "a file or folder; null: the bundled example", "beat", "files")
    example: Literal["paramecium", "fulford-blake", "volvox", "chlamydomonas"] = key(
        "paramecium", "paramecium | fulford-blake | volvox | chlamydomonas", "beat"
    )
    length_um: FromFile = key(None, "the length of a cilium; null: as the beat's file states, or else 10", "beat")
    frequency_hz: FromFile = key(
        None,
        "the frequency of a lone cilium in water; null: as the table of cilia or the beat's file states, or else 32",
        "carpet",
        "layout",
    )
    top_path: Text | None = key(None, "the top view, if it is in a file of its own", "beat/traces", "files")
    y_path: Text | None = key(None, "the matrix of y, if path holds that of x alone", "beat/traces", "files")
    z_path: Text | None = key(None, "the matrix of z, for a beat in three dimensions", "beat/traces", "files")
    columns: Names | None = key(None, "names for a table without a header, such as [frame, x, y]", "beat")
    cilium: Text | None = key(None, "which one, if the file holds several: its id, track or sheet", "beat/traces")
    min_likelihood: Likelihood = key(0.5, "points with a lower likelihood or score are dropped", "beat/traces")
    rows: Rows = key("auto", "auto | frames | points: what the rows of a matrix are", "beat/traces")
    matrix: MatrixKind = key(
        "auto", "auto | angles: a lone matrix holds tangent angles, whatever its name", "beat/traces"
    )
    axes: Axes | None = key(
        None, "of points in space: the file's axes that are our x, y and z, such as [y, -x, z]", "beat/traces"
    )
    angle_unit: AngleUnit = key("auto", "auto | rad | deg: of tangent angles, or of the phase of centrelines", "beat")
    period: Positive | None = key(None, "one beat in the units of the frame numbers; null: work it out", "beat/traces")
    order: PointOrder = key("auto", "auto | base_first | tip_first", "beat/traces")
    y_axis: YAxis = key("auto", "up | down: which way the image's y grows; auto: as the file tells", "beat/traces")
    wall_angle_deg: WallAngle = key(
        0.0, "the wall in the side view, anticlockwise from horizontal, cilium on its left; or auto", "beat/traces"
    )
    upright: bool = key(
        True,
        "false: keep the beat as traced, with x along the surface and y outwards, even if it reaches behind its base",
        "beat",
    )
    harmonics: int = key(4, "the number of Fourier harmonics of the tangent, in phase", "beat", ge=1, le=16)
    modes: int = key(9, "the number of polynomials for the tangent, along the cilium", "beat", ge=2, le=24)
    amplitude: Amplitude = key(1, "scales the angle between each tangent and its mean direction", "beat/edits")
    sideways: Sideways = key(
        1, "scales the motion out of the plane of the stroke; 0 makes the beat planar, and -1 mirrors it", "beat/edits"
    )
    lean_deg: Lean = key(0, "tilts the whole beat towards its effective stroke", "beat/edits")
    effective_share: EffectiveShare | None = key(
        None, "the share of the cycle that the effective stroke takes; null: as traced", "beat/edits"
    )
    refit: int = key(
        0, "from 1 on, the number of a random change of the beat by its tracing error", "beat/edits", ge=0, le=10**6
    )
    tracing_error: Annotated[float, Field(ge=0.001, le=0.08)] | None = key(
        None,
        "the rms size of that change, as a share of the length; null: the fit's residual, but at least 0.01",
        "beat",
    )


class LatticeConfig(Section):
    type: LatticeType = key("triangular", "triangular | square | custom | chain | cubic (off the wall)", "lattice/grid")
    size: list[Samples] = key(
        [16, 16], "cilia along each basis vector: one, two or three numbers", "lattice", min_length=1, max_length=3
    )
    spacing_um: Positive = key(18, "between neighbouring cilia", "lattice/grid")
    rotation_deg: Finite = key(0, "turns the lattice anticlockwise; the stroke stays along +y", "lattice/grid")
    boundary: Boundary = key("periodic", "periodic | open", "lattice")
    basis: Basis | None = key(None, "for custom: two vectors in spacings, as [[1, 0], [0.3, 0.9]]", "lattice/grid")


class PlaneWave(Section):
    wavelength_um: Positive
    direction_deg: Finite


class TissueConfig(Section):
    path: Text | None = key(None, "a table of cilia or cells; null: the lattice", "layout", "files")
    boundary: Boundary = key(
        "open",
        "open | periodic: a table's cilia then stand on points of `lattice`, and repeat with its box",
        "layout/box",
    )
    um_per_unit: Positive | None = key(None, "for a table in pixels", "layout/table")
    y_axis: YAxis = key(
        "auto", "up | down: which way the table's y grows; auto is up for x_um, y_um", "layout/table/any"
    )
    columns: ColumnRoles | None = key(
        None, "its headers as ours, such as {Theta: stroke, Z: ignore}", "layout/table/any"
    )
    image: ImageChoice | None = key(None, "which one, if the table holds several images", "layout/table/any")
    angle_unit: AngleUnit = key("auto", "auto | rad | deg", "layout/table/any")
    angle_zero_deg: Finite | None = key(None, "where an angle of 0 points, anticlockwise from +x", "layout/table")
    angle_sense: AngleSense = key("auto", "anticlockwise | clockwise, as seen in the picture", "layout/table")
    stroke_towards_deg: Towards | None = key(
        None, "roughly where strokes point, if the angles are axes; as-given if they are directions", "layout/table"
    )
    decimal_mark: DecimalMark = key("auto", "auto | point | comma", "layout/table/any")
    encoding: Text | None = key(None, "of a table that is not Unicode, such as cp1250", "layout/table/any")
    cilia_per_cell: CiliaPerCell = key(1, "more than 1: each row of the table is a cell with so many", "layout/table")
    spacing_um: Positive = key(0.7, "of the cilia within a cell", "layout/table")
    jitter_um: NotNegative = key(0, "standard deviation added to each x and y", "layout/flat")
    jitter_deg: NotNegative = key(0, "standard deviation added to each cilium's stroke direction", "layout/flat")
    coverage: float = key(1, "the share of the cells that keep their cilia", "layout/flat", gt=0, le=1)
    scatter_deg: NotNegative = key(0, "standard deviation added to each cell's stroke direction", "layout/flat")
    cell_um: Positive | None = key(
        None,
        "for coverage, scatter_deg and the shares, cells are squares of this side; null: a table's cells, or single "
        "cilia",
        "layout",
    )
    detuned_share: float = key(
        0, "the share of the cells, chosen at random, whose cilia beat at another frequency", "layout/flat", ge=0, le=1
    )
    detuning: float = key(
        0.01, "their frequency less that of the others, over that of the others", "layout/flat", ge=-0.5, le=1
    )
    frequencies: Frequencies | None = key(
        None, "a list with each cilium's frequency in ω0, row by row of the lattice; null: all are 1", "layout/flat"
    )
    immotile_share: float = key(0, "the share of the cilia, chosen at random, that do not beat", "layout", ge=0, lt=1)
    beat_shares: Shares = key(
        {}, "the shares, chosen at random, that have the named `beats`, such as {stiff: 0.3}", "layout"
    )
    shares_of: Literal["cilia", "cells"] = key(
        "cilia", "cilia | cells: what immotile_share and beat_shares choose", "layout"
    )
    wall: bool = key(True, "false: the bases are held in open fluid", "layout/flat")
    imposed: Literal["in-phase", "random", "video"] | PlaneWave | None = key(
        None, "in-phase | random | video | a wave, as for start: the cilia are moved so; null: they beat freely"
    )
    starts: int = key(3, "the number of starts of a free run, or draws of imposed random phases", ge=1, le=1000)
    cycles: int = key(200, "for which each start is followed; the second half is measured", ge=4, le=100_000)
    start: Literal["random", "in-phase"] | PlaneWave = key(
        "random", "random | in-phase | a wave, such as {wavelength_um: 10.7, direction_deg: 90}"
    )
    checks: Literal["auto", "all"] | list[Check] = key(
        "auto",
        "which of [smoothing, size, edges, drive, bending, beat, resolution] to vary, or all; auto: all on a lattice, "
        "sphere or body of up to 64 cilia, and otherwise the smoothing and a body's resolution",
    )


class SphereConfig(Section):
    radius_um: Positive | None = key(None, "null: no sphere", "layout")
    cilia: CiliumCount = key(640, "their number, spread evenly", "layout/sphere/even")
    latitudes_deg: Latitudes = key(
        [-90, 90], "between which they stand; 90 is the front, and equal ones give a ring", "layout/sphere/even"
    )
    path: Text | None = key(None, "a table of bases, in place of cilia and latitudes_deg", "layout/sphere", "files")
    front: Front | None = key(None, "its direction in a table's x, y and z; null: +z", "layout/sphere/table")
    stroke_deg: Finite = key(0, "turns the strokes from the rearward meridian, anticlockwise", "layout/sphere")
    frequency_gradient: float = key(
        0, "the front's frequency less the rear's, over the beat's; linear in latitude", "layout/sphere", ge=-1, le=1
    )
    free: bool = key(True, "false: the body is held", "layout/sphere")


class BodyConfig(Section):
    semi_axes_um: SemiAxes | None = key(
        None, "an ellipsoid, by its semi-axes along x, y and z; z is the front", "layout"
    )
    outline_um: Outline | None = key(
        None, "a surface of revolution, by points [z, radius] from one pole to the other; +z is the front", "layout"
    )
    path: Text | None = key(None, "a closed mesh in an STL, PLY or OBJ file", "layout", "files")
    um_per_unit: Positive | None = key(None, "the length of the mesh's unit, which has to be given", "layout/body/mesh")
    front: Vector | None = key(
        None, "the front's direction in the mesh's axes, which has to be given", "layout/body/mesh"
    )
    smoothing_um: Positive | None = key(
        None, "the length over which the mesh is smoothed; null: from its size and its roughness", "layout/body/mesh"
    )
    cilia: CiliumCount | Points = key(
        640,
        "their number; or their bases, such as [[1, 0, 3], [-1, 0, 3]], in the shape's unit and axes",
        "layout/body/own",
    )
    latitudes_deg: Bands = key(
        [-90.0, 90.0],
        "the latitudes between which a number of cilia is spread, or a list of such bands; 90 is the front",
        "layout/body/own",
    )
    rows: RowCount | None = key(None, "the number of rows along the meridians; null: spread evenly", "layout/body/own")
    cilia_path: Text | None = key(
        None, "a table of bases, in place of cilia, latitudes_deg and rows", "layout/body", "files"
    )
    stroke_deg: Finite = key(0, "turns the strokes from the rearward meridian, anticlockwise", "layout/body")
    frequency_gradient: float = key(
        0, "the front's frequency less the rear's, over the beat's; linear in latitude", "layout/body", ge=-1, le=1
    )
    free: bool = key(True, "true: the body swims; false: it is held", "layout/body")
    resolution: Resolution = key(1, "scales the number of nodes along the surface in the Stokes solve", "layout/body")


class MouthConfig(Section):
    centre: Vector | None = key(None, "the disc's centre, in the unit and the axes of the body's shape; null: no mouth")
    radius_um: Positive = key(5, "the disc's radius")
    normal: Vector | None = key(None, "the way in which the disc faces, out of the mouth; null: as the nearest surface")
    cycles: int = key(20, "for so many beats tracers are followed, to see whether they return", ge=2, le=1000)
    tracers: int = key(1024, "the number of tracers", ge=64, le=10**5)


class FlowConfig(Section):
    shear_per_s: Strength | None = key(None, "the shear rate over a wall", "carpet")
    speed_um_per_s: Strength | None = key(
        None, "the speed of a uniform stream, around a body or in open fluid", "carpet"
    )
    direction_deg: Finite = key(90, "anticlockwise from +x", "carpet/flow")
    elevation_deg: Elevation = key(0, "of a stream, towards +z", "carpet/flow")
    frequency_hz: ForcingFrequency = key(0, "it varies as cos(2πft); 0: steady", "carpet/flow")


class CouplingConfig(Section):
    model: ModelName = key("hydrodynamic", " | ".join(f"{name} ({what})" for name, what in MODELS.items()), "carpet")
    cut_off: bool = key(
        True, "true: the averaged model is that of the pair tables; false: that of the many-body model", "averaging"
    )
    tolerance: Tolerance = key(
        TOLERANCE, "the many-body model's error in the phase speeds, as a share of their change by coupling", "sums"
    )
    smoothing_um: Smoothing = key(
        "auto", "the radius of the beads of cilia that can touch; auto: a twentieth of the length", "beads"
    )
    steps: Literal["auto"] | Steps = key("auto", "time steps in a cycle, if more are wanted; a multiple of 4", "carpet")
    strength: Finite = key(0.02, "of a sine coupling: the total K, in ω0", "sine", ge=-0.5, le=0.5)
    phase_shift_rad: Finite = key(0, "the phase shift δ of a sine coupling, as in Sakaguchi's model", "sine")


class MechanicsConfig(Section):
    efficiency: Efficiency = key(1, "the share of a lone cilium's power that goes into water", "carpet")
    viscosity_mpa_s: Viscosity = key(1, "of the fluid; the drive stays as it is in water", "carpet")
    stiffness_pn_um2: Stiffness | None = key(None, "the bending stiffness EI; needs an efficiency below 1", "carpet")
    modes: Modes = key(2, "the number of bending modes in each of two planes", "carpet/bending")
    contact_um: Positive | None = key(None, "the range within which cilia repel; needs a stiffness", "carpet")
    bend_relaxation: Relaxation = key(
        0.16, "the shortest time in which a bend relaxes, in 1/ω0; assumed", "carpet/bending"
    )
    bend_limit_rad: BendLimit = key(
        1.5, "the bend beyond which a cilium's drive does not bend it; assumed", "carpet/bending"
    )
    drive: Literal["alone", "random", "in-phase"] | PlaneWave = key(
        "alone",
        "where a cilium follows its traced beat: alone | random (among neighbours) | in-phase | in a wave",
        "carpet",
    )


class VideoConfig(Section):
    path: Text | Paths | None = key(
        None, "a file or a folder of frames; a list or a pattern for many; null: the tissue's film", "video", "files"
    )
    fps: camera.FrameRate | None = key(None, "frames a second; null: from the file", "video")
    um_per_pixel: camera.PixelSize | None = key(None, "null: from the file", "video")
    channel: camera.Channel | None = key(
        None, "which one, from 1, if there are several; or a .mat file's variable", "video"
    )
    series: camera.Series | None = key(None, "which series or stage position, from 1, if there are several", "video")
    axes: camera.Axes = key("auto", "auto | tyx | txy | yxt | xyt: the order of an array's axes", "video")
    hyphen: camera.Hyphen = key("auto", "auto | minus | separator: what one before a frame's number is", "video")
    region: camera.Points | Text | None = key(
        None, "measure only there: an ImageJ ROI, or corners in pixels, such as [[10, 20], [200, 90]]", "video", "files"
    )
    line: camera.Points | Text | None = key(
        None, "measure the wave along this line: an ImageJ ROI, or points in pixels", "video", "files"
    )
    view: camera.View = key(
        "auto", "auto | top | side: whether cilia are a carpet, or a band seen from the side", "video"
    )
    drift: camera.Drift = key("auto", "auto | sample | debris: what it is that moves through the field", "video")
    readout_ms: camera.Readout | None = key(
        None, "from the top row to the bottom one under a rolling shutter; 0 for a global one; null: not known", "video"
    )
    band_hz: camera.Band | None = key(
        None, "where to look for the beat, such as [3, 40]; null: everywhere", "estimator"
    )
    block_um: Positive = key(1, "phases are averaged over squares of this side", "estimator")
    cilia_per_um2: Positive | None = key(None, "for a prediction: the density where the video beats", "placing")
    stroke_deg: Finite | None = key(
        None, "for a prediction: the effective stroke, anticlockwise from +x as seen", "placing"
    )


class FilmConfig(Section):
    fps: camera.FrameRate = key(300, "a prediction is filmed at the video's own rate and pixel size")
    um_per_pixel: camera.PixelSize = key(0.3, "the size of a pixel")
    blur_um: NotNegative = key(1, "standard deviation of the optics' blur")
    noise: NotNegative = key(0.01, "of each pixel, over the brightness of the background")
    cycles: int = key(40, "after the end of the first start", ge=10, le=10_000)
    view: camera.FilmView = key("top", "top | side: from above, or along y at the middle row")
    exposure: camera.Share = key(1, "the share of a frame for which the shutter is open; at least an eighth is drawn")
    readout: camera.Share = key(0, "the share of a frame that a rolling shutter takes from top to bottom")
    flicker: camera.Share = key(0, "the amplitude of the lamp's flicker, over its brightness")
    flicker_hz: Positive = key(100, "the frequency of that flicker")
    vibration_um: NotNegative = key(0, "the amplitude of the stage's vibration")
    vibration_hz: Positive = key(24.5, "the frequency of that vibration")
    drift_um_per_s: Pair = key([0, 0], "of the stage, to the right and upwards")
    texture: camera.Share = key(0, "the standard deviation of the still background, over its brightness")


class MeshConfig(Section):
    radius_um: Positive = key(0.125, "of a cilium", "stokes/cilium/mesh", "beat")
    along: PanelCount = key(60, "panels along a cilium", "stokes/cilium/mesh", ge=8, le=512)
    around: PanelCount = key(8, "panels around it; even", "stokes/cilium/mesh", ge=4, le=64, multiple_of=2)
    lift_um: Positive = key(0.25, "the gap between the base and the wall", "stokes/cilium/mesh", "beat")
    panels: PanelKind = key("inscribed", "inscribed (the paper's) | matched to the tube's drag", "stokes/cilium/mesh")


class FrictionConfig(Section):
    tables: Text | None = key(None, "a folder of ready tables (ours or the published) skips the solves", "files")
    background: Background = key("ring", "ring | none: resting cilia around the pair", "stokes/pairs")
    neighbours: Literal["auto"] | Offsets = key("auto", "auto | offsets such as [[1, 0], [0, 1]]", "neighbours")
    wall: Wall = key("exact", "exact (Blake's images) | disk (the paper's meshed wall; slower)", "stokes/cilium")
    wall_refinement: float = key(1, "divides the edge lengths of the disk", "stokes", ge=0.4, le=2)
    phases: Phases = key(
        20, "the number of phases at which Stokes flow is solved; a multiple of 4", "stokes/cilium", le=64
    )
    order: Literal["auto"] | Order = key("auto", "of the Fourier tables; auto: 4, or more if Γii needs it", "stokes")
    quadrature: int = key(4, "order of the rules for touching panels", "stokes/cilium", ge=3, le=8)
    tolerance: float = key(1e-3, "of the low-rank coupling, over the largest Γij", "stokes/pairs", ge=1e-6, le=0.1)
    pairwise_draws: int = key(20, "many-cilium solves that test the pairwise approximation", "stokes", ge=1, le=10_000)
    compare_with: Text | None = key(None, "a folder of tables to compare ours with", "files")


class BasinsConfig(Section):
    trajectories: Samples = key(400, "the number of random starts")
    max_cycles: Cycles = key(4000, "after which a start that has not settled is given up")
    chunk: Samples = key(200, "the number of starts in one job")


class SliceConfig(Section):
    points: int = key(28, "along each side of the zone; an odd number puts starts on mirror lines", ge=2, le=1000)
    inset_points: int = key(16, "along each side of the magnified part", ge=2, le=1000)
    max_cycles: Cycles = key(10_000, "after which a start that has not settled is given up")
    chunk: Samples = key(520, "the number of starts in one job")


class ChimeraConfig(Section):
    start: Pair = key([-2 / 39, -(3**-0.5)], "m·a/2π; the paper's (-2/39, -√3/3)")
    near: Pair = key([-0.182, 0.218], "if that gives none, search here first: where our tables have chimeras")
    cycles: Cycles = key(10_000, "for which each start is followed")


class DisorderConfig(Section):
    spreads: Spreads = key(
        [1e-3, 1.5e-3, 2e-3, 2.25e-3, 2.5e-3, 2.75e-3, 3e-3, 3.25e-3],
        "standard deviations of the cilia's own frequencies, in ω0",
    )
    sets: int = key(16, "frequency sets for each spread", ge=1, le=10_000)
    starts: int = key(1, "starts for each set", ge=1, le=10_000)
    max_cycles: Cycles = key(16_000, "after which a start that has not settled is given up")
    chunk: Samples = key(128, "the number of starts in one job")


class ScalingConfig(Section):
    sizes: Sides = key([8, 12, 16, 20, 24, 32, 48, 64], "cilia along each side")
    cells: list[Cell] = key(
        [[16, 8], [8, 16], [32, 16], [16, 32], [64, 16], [16, 64]],
        "further boxes whose two sides differ",
        max_length=100,
    )
    maps: Sides = key([8, 16, 20], "sizes of Fig. S3", max_length=6)
    sampled_cilia: int = key(400, "up to this many cilia, the dominant wave is found from basins", ge=0, le=10**6)
    trajectories: Samples = key(32, "the number of random starts")
    max_cycles: Cycles = key(6000, "after which a start that has not settled is given up")


class InfiniteConfig(Section):
    resolution: int = key(30, "wave vectors along each side of the zone", ge=4, le=300)


class ReachConfig(Section):
    trajectories: Samples = key(64, "the number of random starts")
    max_cycles: Cycles = key(8000, "after which a start that has not settled is given up")
    chunk: Samples = key(16, "the number of starts in one job")
    sizes: Sides = key([8, 16, 24, 32, 48, 64, 96, 128], "cilia along each side, for the relaxation time")


class PackingConfig(Section):
    resolution: int = key(24, "wave vectors along each side of the zone", ge=4, le=120, multiple_of=2)


class NoiseConfig(Section):
    quality_factor: Qualities = key(
        [10_000, 2000, 1000, 700, 600, 500, 400, 250],
        "the levels of noise, as ω0/2D for the phase diffusion constant D",
        "noise",
    )
    diffusion_per_ms: Annotated[list[Positive], Field(min_length=1, max_length=200)] | None = key(
        None, "the levels as D in rad²/ms, which then replace quality_factor", "noise"
    )
    sizes: Sides = key([8, 16, 32], "cilia along each side", max_length=20)
    replicas: int = key(4, "independent runs at each size and level", "noise", ge=2, le=1000)
    cycles: Cycles = key(4000, "the first half is discarded", "noise", ge=100)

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
    values: list[float] = key([14, 16, 18, 20], "those that the scanned key takes", min_length=1, max_length=100)
    cycles: list[Count] | None = key(None, "for a tissue: tissue.cycles at each of the values", max_length=100)
    series: list[dict[Text, Any]] = key([], "a curve for each change, such as [{lattice.boundary: open}]", max_length=8)
    measured: list[MeasuredPoint] = key(
        [], "points to draw, such as [{label: mine, value: 3, wavelength_um: 11, direction_deg: 90}]", max_length=10
    )
    second_key: Text | None = key(None, "a second numeric key, which turns the scan into a map; null: none")
    second_values: Values | None = key(None, "those that the second key takes")
    checked_points: int = key(3, "how many points of an averaged scan are checked in the exact model", ge=1, le=100)
    checked_starts: int = key(
        8,
        "how many random starts the exact model follows at each of those, and in each averaged condition",
        ge=1,
        le=1000,
    )
    key: Text = key("lattice.spacing_um", "what is scanned: any numeric key that the wave or the tissue depends on")


class FieldsConfig(Section):
    resolution: int = key(48, "points along each side of the two planes", ge=8, le=400)
    tracer_cycles: int = key(10, "for which the drawn tracers are followed", ge=1, le=1000)


class PumpingConfig(Section):
    side: int = key(12, "for cilia that can touch, the waves of a box of at most this side are imposed", ge=2, le=64)


class LockingConfig(Section):
    amplitudes: Annotated[list[Positive], Field(min_length=1, max_length=50)] = key(
        [0.25, 0.5, 0.75, 1], "as multiples of the one under `flow`"
    )


class ExperimentsConfig(Section):
    colony_cilia: int = key(200, "of the Volvox colony; a smaller one keeps their spacing", ge=20, le=5000)
    colony_cycles: int = key(160, "for which each colony is followed", ge=4, le=100_000)
    paramecium_sides: list[Annotated[int, Field(ge=4, le=128, multiple_of=2)]] = key(
        [16, 24], "of the periodic boxes at 2 µm", min_length=1, max_length=10
    )
    paramecium_cycles: int = key(200, "for which each start is followed", ge=4, le=100_000)
    starts: int = key(2, "for each Paramecium box", ge=1, le=100)
    modes: list[Modes] = key(
        [1, 3], "other numbers of bending modes, for which the calibration is repeated", max_length=4
    )
    relaxations: list[Relaxation] = key(
        [0.08, 0.32], "other relaxation times of a bend, in 1/ω0, for the same purpose", max_length=10
    )


class AnimationConfig(Section):
    frames: int = key(96, "the number of frames", ge=2, le=2000)
    cycles: Cycles = key(2400, "that the animation of a lattice spans")


class RetrieveConfig(Section):
    traces: Text = key(
        "https://github.com/icemtel/reconstruct3d_opt@1b9ac9498cab5e3880025a4ab0b10d6c3de69a6c", "the traced beat"
    )
    shapes: Text = key(
        "https://github.com/icemtel/stokes@022de2417919a18ed5b0262111e430384053137d", "the reconstructed shapes"
    )
    tables: Text = key(
        "https://github.com/icemtel/carpet@5905e02ab0e44822829a672955dccad3e09eea07", "the friction tables"
    )


class Config(Section):
    run: str = key("default", "outputs go to results/<run>/", pattern=r"^\w([\w. -]{0,62}\w)?$")
    seed: Seed = key(1, "fixes every random number, whatever the cores and chunks", "layout", lt=2**63)
    shortcuts: Literal["on", "off"] = key("on", "on | off: stop trajectories whose fate is certain")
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
        "the target `compare`: named sets of changed keys, such as {healthy: {}, stiff: {beat.amplitude: 0.4}}",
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

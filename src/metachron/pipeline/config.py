"""The config: one model, from which the schema comes. `config/config.yaml` explains each key.

A key that the library takes has the library's own annotation, and so the same check. Limits added here are those of
what a run can afford.
"""

import re
from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field, field_validator

from metachron.base.values import Count, Finite, NotNegative, Pair, Positive, Seed
from metachron.beat.options import AngleUnit, Likelihood, PointOrder, Rows, WallAngle, YAxis
from metachron.carpet.manybody.options import TOLERANCE, Smoothing, Tolerance
from metachron.carpet.mechanics import Efficiency, Modes, Stiffness, Viscosity
from metachron.carpet.model import Steps
from metachron.friction.method import Background, Phases, Wall
from metachron.geometry.bravais import Basis, LatticeType
from metachron.geometry.lattice import Boundary
from metachron.geometry.tissue_file import CiliaPerCell
from metachron.mesh.tube import PanelCount, PanelKind

Cycles = Annotated[int, Field(ge=25, le=10**7, multiple_of=25)]
Samples = Annotated[Count, Field(le=10**6)]
Side = Annotated[int, Field(ge=2, le=2048)]
Integers = Annotated[list[Annotated[int, Field(ge=-8, le=8)]], Field(min_length=1, max_length=2)]
Text = Annotated[str, Field(min_length=1, max_length=4096, pattern=r"^[^\x00]*$")]

_NUMBER = re.compile(r"\s*[+-]?(\d+\.?\d*|\.\d+)[eE][+-]?\d+\s*")
_TEXT_KEYS = {"run", "path", "top_path", "tables", "compare_with", "columns", "cilium", "label"}


def _coerced(value: Any, text: bool, depth: int = 0) -> Any:
    """Values arrive as the text that was typed. Pydantic reads all but null, and 1e3 as a whole number."""
    if isinstance(value, bool):
        raise ValueError("takes no yes/no value (put text in quotes)")
    if isinstance(value, list) and depth < 2:
        return [_coerced(item, text, depth + 1) for item in value]
    if isinstance(value, str) and value in ("null", "None", "~"):
        return None
    return float(value) if isinstance(value, str) and not text and _NUMBER.fullmatch(value) else value


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False, coerce_numbers_to_str=True)

    @field_validator("*", mode="before")
    @classmethod
    def _coerce(cls, value: Any, info: Any) -> Any:
        return _coerced(value, info.field_name in _TEXT_KEYS)


class BeatConfig(Section):
    source: Literal["traces", "centrelines", "fourier"] = "traces"
    path: Text | None = None
    example: Literal["paramecium", "fulford-blake"] = "paramecium"
    length_um: Positive = 10
    frequency_hz: Positive = 32
    top_path: Text | None = None
    columns: Annotated[list[Text], Field(min_length=1, max_length=100)] | None = None
    cilium: Text | None = None
    min_likelihood: Likelihood = 0.5
    rows: Rows = "auto"
    angle_unit: AngleUnit = "auto"
    period: Positive | None = None
    order: PointOrder = "auto"
    y_axis: YAxis = "auto"
    wall_angle_deg: WallAngle = 0.0
    harmonics: int = Field(default=4, ge=1, le=16)
    modes: int = Field(default=9, ge=2, le=24)


class LatticeConfig(Section):
    type: LatticeType = "triangular"
    size: list[Samples] = Field(default=[16, 16], min_length=1, max_length=3)
    spacing_um: Positive = 18
    rotation_deg: Finite = 0
    boundary: Boundary = "periodic"
    basis: Basis | None = None


class CouplingConfig(Section):
    model: Literal["hydrodynamic", "many-body", "kuramoto"] = "hydrodynamic"
    tolerance: Tolerance = TOLERANCE
    smoothing_um: Smoothing = "auto"
    steps: Literal["auto"] | Steps = "auto"
    strength: Finite = Field(default=0.02, ge=-0.5, le=0.5)
    phase_shift_rad: Finite = 0


class StartWave(Section):
    wavelength_um: Positive
    direction_deg: Finite


class TissueConfig(Section):
    path: Text | None = None
    um_per_unit: Positive | None = None
    y_axis: YAxis = "auto"
    cilia_per_cell: CiliaPerCell = 1
    spacing_um: Positive = 0.7
    jitter_um: NotNegative = 0
    jitter_deg: NotNegative = 0
    starts: int = Field(default=3, ge=1, le=1000)
    cycles: int = Field(default=200, ge=4, le=100_000)
    start: Literal["random", "in-phase"] | StartWave = "random"
    checks: Literal["auto"] | list[Literal["smoothing", "size", "edges"]] = "auto"


class MechanicsConfig(Section):
    efficiency: Efficiency = 1
    viscosity_mpa_s: Viscosity = 1
    stiffness_pn_um2: Stiffness | None = None
    modes: Modes = 2
    contact_um: Positive | None = None


class PackingConfig(Section):
    resolution: int = Field(default=24, ge=4, le=120, multiple_of=2)


class MeshConfig(Section):
    radius_um: Positive = 0.125
    along: PanelCount = Field(default=60, ge=8, le=512)
    around: PanelCount = Field(default=8, ge=4, le=64, multiple_of=2)
    lift_um: Positive = 0.25
    panels: PanelKind = "inscribed"


class FrictionConfig(Section):
    tables: Text | None = None
    background: Background = "ring"
    neighbours: Literal["auto"] | Annotated[list[Integers], Field(min_length=1, max_length=100)] = "auto"
    wall: Wall = "exact"
    wall_refinement: float = Field(default=1, ge=0.4, le=2)
    phases: Phases = Field(default=20, le=64)
    order: Literal["auto"] | Annotated[int, Field(ge=1, le=16)] = "auto"
    quadrature: int = Field(default=4, ge=3, le=8)
    tolerance: float = Field(default=1e-3, ge=1e-6, le=0.1)
    pairwise_draws: int = Field(default=20, ge=1, le=10_000)
    compare_with: Text | None = None


class BasinsConfig(Section):
    trajectories: Samples = 400
    max_cycles: Cycles = 4000
    chunk: Samples = 200


class SliceConfig(Section):
    points: int = Field(default=28, ge=2, le=1000)
    inset_points: int = Field(default=16, ge=2, le=1000)
    max_cycles: Cycles = 10_000
    chunk: Samples = 520


class ChimeraConfig(Section):
    start: Pair = [-2 / 39, -(3**-0.5)]
    near: Pair = [-0.182, 0.218]
    cycles: Cycles = 10_000


class DisorderConfig(Section):
    spreads: list[Annotated[float, Field(ge=0, le=0.1)]] = Field(
        default=[1e-3, 1.5e-3, 2e-3, 2.25e-3, 2.5e-3, 2.75e-3, 3e-3, 3.25e-3], min_length=1, max_length=200
    )
    sets: int = Field(default=16, ge=1, le=10_000)
    starts: int = Field(default=1, ge=1, le=10_000)
    max_cycles: Cycles = 16_000
    chunk: Samples = 128


class ScalingConfig(Section):
    sizes: list[Side] = Field(default=[8, 12, 16, 20, 24, 32, 48, 64], min_length=1, max_length=100)
    cells: list[Annotated[list[Side], Field(min_length=2, max_length=2)]] = Field(
        default=[[16, 8], [8, 16], [32, 16], [16, 32], [64, 16], [16, 64]], max_length=100
    )
    maps: list[Side] = Field(default=[8, 16, 20], min_length=1, max_length=6)
    sampled_cilia: int = Field(default=400, ge=0, le=10**6)
    trajectories: Samples = 32
    max_cycles: Cycles = 6000


class InfiniteConfig(Section):
    resolution: int = Field(default=30, ge=4, le=300)


class ReachConfig(Section):
    trajectories: Samples = 64
    max_cycles: Cycles = 8000
    chunk: Samples = 16
    sizes: list[Side] = Field(default=[8, 16, 24, 32, 48, 64, 96, 128], min_length=1, max_length=100)


class NoiseConfig(Section):
    quality_factor: list[Annotated[float, Field(ge=1, le=1e9)]] = Field(
        default=[10_000, 2000, 1000, 700, 600, 500, 400, 250], min_length=1, max_length=200
    )
    diffusion_per_ms: Annotated[list[Positive], Field(min_length=1, max_length=200)] | None = None
    sizes: list[Side] = Field(default=[8, 16, 32], min_length=1, max_length=20)
    replicas: int = Field(default=4, ge=2, le=1000)
    cycles: Annotated[Cycles, Field(ge=100)] = 4000

    @field_validator("quality_factor", "diffusion_per_ms", mode="before")
    @classmethod
    def _one_or_many(cls, value: Any) -> Any:
        return value if isinstance(value, list) or _coerced(value, False) is None else [value]


class MeasuredPoint(Section):
    label: Text
    value: float
    wavelength_um: Positive
    direction_deg: Finite


class ScanConfig(Section):
    key: Text = "lattice.spacing_um"
    values: list[float] = Field(default=[14, 16, 18, 20], min_length=1, max_length=100)
    cycles: Annotated[list[Count], Field(max_length=100)] | None = None
    measured: list[MeasuredPoint] = Field(default=[], max_length=10)


class AnimationConfig(Section):
    frames: int = Field(default=96, ge=2, le=2000)
    cycles: Cycles = 2400


class Config(Section):
    run: str = Field(default="default", pattern=r"^\w([\w. -]{0,62}\w)?$")
    seed: Seed = Field(default=1, lt=2**63)
    shortcuts: Literal["on", "off"] = "on"
    beat: BeatConfig = BeatConfig()
    lattice: LatticeConfig = LatticeConfig()
    tissue: TissueConfig = TissueConfig()
    coupling: CouplingConfig = CouplingConfig()
    mechanics: MechanicsConfig = MechanicsConfig()
    mesh: MeshConfig = MeshConfig()
    friction: FrictionConfig = FrictionConfig()
    basins: BasinsConfig = BasinsConfig()
    slice: SliceConfig = SliceConfig()
    chimera: ChimeraConfig = ChimeraConfig()
    disorder: DisorderConfig = DisorderConfig()
    scaling: ScalingConfig = ScalingConfig()
    infinite: InfiniteConfig = InfiniteConfig()
    reach: ReachConfig = ReachConfig()
    packing: PackingConfig = PackingConfig()
    noise: NoiseConfig = NoiseConfig()
    scan: ScanConfig = ScanConfig()
    animation: AnimationConfig = AnimationConfig()

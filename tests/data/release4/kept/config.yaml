run: kept
seed: 1
shortcuts: 'on'
beat: {source: traces, path: null, example: paramecium, length_um: 10.0, frequency_hz: 32.0,
  top_path: null, y_path: null, z_path: null, columns: null, cilium: null, min_likelihood: 0.5,
  rows: auto, matrix: auto, axes: null, angle_unit: auto, period: null, order: auto,
  y_axis: auto, wall_angle_deg: 0.0, harmonics: 4, modes: 9}
lattice:
  type: triangular
  size: [16, 16]
  spacing_um: 18.0
  rotation_deg: 0.0
  boundary: periodic
  basis: null
tissue:
  path: null
  um_per_unit: null
  y_axis: auto
  columns: null
  image: null
  angle_unit: auto
  angle_zero_deg: null
  angle_sense: auto
  stroke_towards_deg: null
  decimal_mark: auto
  encoding: null
  cilia_per_cell: 1
  spacing_um: 0.7
  jitter_um: 0.0
  jitter_deg: 0.0
  coverage: 1.0
  scatter_deg: 0.0
  cell_um: null
  wall: true
  imposed: null
  starts: 1
  cycles: 20
  start: random
  checks: []
sphere:
  radius_um: 9.0
  cilia: 6
  latitudes_deg: [-90.0, 90.0]
  path: null
  stroke_deg: 20.0
  frequency_gradient: 0.05
  free: true
coupling: {model: many-body, tolerance: 0.01, smoothing_um: auto, steps: auto, strength: 0.02,
  phase_shift_rad: 0.0}
mechanics: {efficiency: 1.0, viscosity_mpa_s: 1.0, stiffness_pn_um2: null, modes: 2,
  contact_um: null, bend_relaxation: 0.16, drive: alone}
flow: {shear_per_s: null, speed_um_per_s: null, direction_deg: 90.0, elevation_deg: 0.0,
  frequency_hz: 0.0}
fields: {resolution: 8, tracer_cycles: 1}
locking:
  amplitudes: [0.25, 0.5, 0.75, 1.0]
video: {path: null, fps: null, um_per_pixel: null, channel: null, series: null, axes: auto,
  hyphen: auto, region: null, line: null, view: auto, drift: auto, readout_ms: null,
  band_hz: null, block_um: 1.0, cilia_per_um2: null, stroke_deg: null}
film:
  fps: 300.0
  um_per_pixel: 0.3
  blur_um: 1.0
  noise: 0.01
  cycles: 40
  view: top
  exposure: 1.0
  readout: 0.0
  flicker: 0.0
  flicker_hz: 100.0
  vibration_um: 0.0
  vibration_hz: 24.5
  drift_um_per_s: [0.0, 0.0]
  texture: 0.0
mesh: {radius_um: 0.125, along: 16, around: 4, lift_um: 0.25, panels: inscribed}
friction: {tables: null, background: ring, neighbours: auto, wall: exact, wall_refinement: 1.0,
  phases: 12, order: auto, quadrature: 4, tolerance: 0.001, pairwise_draws: 20, compare_with: null}
basins: {trajectories: 400, max_cycles: 4000, chunk: 200}
slice: {points: 28, inset_points: 16, max_cycles: 10000, chunk: 520}
chimera:
  start: [-0.05128205128205128, -0.5773502691896257]
  near: [-0.182, 0.218]
  cycles: 10000
disorder:
  spreads: [0.001, 0.0015, 0.002, 0.00225, 0.0025, 0.00275, 0.003, 0.00325]
  sets: 16
  starts: 1
  max_cycles: 16000
  chunk: 128
scaling:
  sizes: [8, 12, 16, 20, 24, 32, 48, 64]
  cells:
  - [16, 8]
  - [8, 16]
  - [32, 16]
  - [16, 32]
  - [64, 16]
  - [16, 64]
  maps: [8, 16, 20]
  sampled_cilia: 400
  trajectories: 32
  max_cycles: 6000
infinite: {resolution: 30}
reach:
  trajectories: 64
  max_cycles: 8000
  chunk: 16
  sizes: [8, 16, 24, 32, 48, 64, 96, 128]
pumping: {side: 12}
experiments:
  colony_cilia: 200
  colony_cycles: 160
  paramecium_sides: [16, 24]
  paramecium_cycles: 200
  starts: 2
  modes: [1, 3]
  relaxations: [0.08, 0.32]
packing: {resolution: 24}
noise:
  quality_factor: [10000.0, 2000.0, 1000.0, 700.0, 600.0, 500.0, 400.0, 250.0]
  diffusion_per_ms: null
  sizes: [8, 16, 32]
  replicas: 4
  cycles: 4000
scan:
  values: [14.0, 16.0, 18.0, 20.0]
  cycles: null
  series: []
  measured: []
  key: lattice.spacing_um
animation: {frames: 2, cycles: 2400}
retrieve: {traces: 'https://github.com/icemtel/reconstruct3d_opt@1b9ac9498cab5e3880025a4ab0b10d6c3de69a6c',
  shapes: 'https://github.com/icemtel/stokes@022de2417919a18ed5b0262111e430384053137d',
  tables: 'https://github.com/icemtel/carpet@5905e02ab0e44822829a672955dccad3e09eea07'}

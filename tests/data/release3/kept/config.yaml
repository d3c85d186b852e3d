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
  path: cilia.csv
  um_per_unit: null
  y_axis: auto
  columns: {theta: stroke}
  image: null
  angle_unit: deg
  angle_zero_deg: null
  angle_sense: auto
  stroke_towards_deg: null
  decimal_mark: auto
  encoding: null
  cilia_per_cell: 1
  spacing_um: 0.7
  jitter_um: 0.0
  jitter_deg: 0.0
  starts: 1
  cycles: 4
  start: random
  checks: []
coupling: {model: many-body, tolerance: 0.01, smoothing_um: auto, steps: auto, strength: 0.02,
  phase_shift_rad: 0.0}
mechanics: {efficiency: 0.3, viscosity_mpa_s: 2.0, stiffness_pn_um2: 800.0, modes: 2,
  contact_um: null}
video: {path: null, fps: null, um_per_pixel: null, channel: null, band_hz: null, block_um: 1.0,
  cilia_per_um2: null, stroke_deg: null}
film: {fps: 200.0, um_per_pixel: 0.8, blur_um: 1.0, noise: 0.01, cycles: 12}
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
animation: {frames: 96, cycles: 2400}

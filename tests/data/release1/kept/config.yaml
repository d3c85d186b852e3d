run: kept
seed: 3
beat: {source: traces, path: null, example: paramecium, length_um: 10.0, frequency_hz: 30.0,
  top_path: null, columns: null, period: null, order: auto, y_axis: auto, wall_angle_deg: 0.0,
  harmonics: 4, modes: 9}
lattice:
  type: triangular
  size: [4, 4]
  spacing_um: 17.0
  rotation_deg: 0.0
  boundary: periodic
  basis: null
coupling: {model: hydrodynamic, strength: 0.02, phase_shift_rad: 0.0}
mesh: {radius_um: 0.125, along: 12, around: 4, lift_um: 0.25, panels: inscribed}
friction:
  tables: null
  background: none
  neighbours:
  - [1, 0]
  - [0, 1]
  - [-1, 1]
  - [-1, 2]
  wall: exact
  wall_refinement: 1.0
  phases: 12
  order: 4
  quadrature: 4
  tolerance: 0.001
  pairwise_draws: 2
  compare_with: null
basins: {trajectories: 8, max_cycles: 1500, chunk: 8}
slice: {points: 2, inset_points: 2, max_cycles: 100, chunk: 128}
chimera:
  start: [0.1, 0.2]
  cycles: 100
disorder:
  spreads: [0.0001, 0.05]
  sets: 2
  starts: 1
  max_cycles: 1000
  chunk: 128
scaling:
  sizes: [4, 6]
  cells:
  - [4, 6]
  maps: [4]
  sampled_cilia: 0
  trajectories: 4
  max_cycles: 100
infinite: {resolution: 4}
noise:
  quality_factor: [1000.0]
  diffusion_per_ms: null
  sizes: [4]
  replicas: 2
  cycles: 100
scan:
  key: lattice.spacing_um
  values: [17.0]
animation: {frames: 2, cycles: 25}

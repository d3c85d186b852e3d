# Every stage at a size that takes about a minute. The numbers are coarse.
run: test
lattice:
  size: [8, 8]
mesh:
  along: 16
  around: 4
friction:
  phases: 12
  wall_refinement: 0.5
  pairwise_draws: 2
basins:
  trajectories: 32
  max_cycles: 1500
  chunk: 16
slice:
  points: 4
  inset_points: 3
  max_cycles: 1000
chimera:
  cycles: 500
disorder:
  spreads: [0.001, 0.004, 0.012]
  sets: 5
  max_cycles: 1500
scaling:
  sizes: [6, 8, 16, 32]
  cells: [[16, 8]]
  maps: [4, 8]
  sampled_cilia: 36
  trajectories: 16
  max_cycles: 1000
infinite:
  resolution: 8
reach:
  trajectories: 4
  max_cycles: 1000
  sizes: [8, 12, 16]
tissue:
  starts: 2
  cycles: 8
packing:
  resolution: 6
noise:
  quality_factor: [10000, 400]
  sizes: [4, 8]
  cycles: 200
scan:
  values: [16, 18]
animation:
  frames: 6
  cycles: 100

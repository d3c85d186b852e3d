# The paper's carpet with no cut-off. A cycle costs about 20 times more, so the sweeps are thin.
run: many-body
coupling:
  model: many-body
basins: {trajectories: 32, max_cycles: 8000, chunk: 8}
slice: {points: 4, inset_points: 3, max_cycles: 2000, chunk: 13}
chimera: {cycles: 2000}
disorder: {spreads: [0.002, 0.005, 0.01, 0.02], sets: 4, max_cycles: 4000, chunk: 8}
scaling: {sampled_cilia: 64, trajectories: 16}
noise: {quality_factor: [1000, 300, 100, 50], sizes: [8, 16], replicas: 2, cycles: 1000}

# The published sample sizes.
run: paper
slice:
  points: 40
  inset_points: 16
  chunk: 464
disorder:
  spreads: [0.001, 0.0015, 0.002, 0.00225, 0.0025, 0.00275, 0.003, 0.004]
  sets: 25
  starts: 10
  chunk: 1000
scaling:
  trajectories: 96

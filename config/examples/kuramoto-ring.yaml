# A ring of Sakaguchi-Kuramoto oscillators, from the paper's appendix.
run: kuramoto-ring
lattice:
  type: chain
  size: [32]
coupling:
  model: kuramoto
  phase_shift_rad: 0.3

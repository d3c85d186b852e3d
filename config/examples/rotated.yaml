# The triangular lattice turned against the effective stroke.
run: rotated
lattice:
  rotation_deg: 10

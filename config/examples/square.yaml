# A square lattice.
run: square
lattice:
  type: square

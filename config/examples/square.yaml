# A square lattice. It has stable waves, but stays disordered from random phases.
run: square
lattice:
  type: square

# A carpet with open edges. It reports local wave vectors and frequencies.
run: open
lattice:
  boundary: open

# A patch of cilia 3.4 µm apart, as on a real Paramecium. They pass through each other.
run: paramecium-patch
lattice:
  size: [10, 10]
  spacing_um: 3.4
  boundary: open
coupling:
  model: many-body
tissue:
  starts: 4
  cycles: 160

# A periodic cell of cilia 3.4 µm apart, as on a real Paramecium.
run: paramecium-patch
lattice:
  size: [8, 8]
  spacing_um: 3.4
coupling:
  model: many-body
tissue:
  starts: 3
  cycles: 160

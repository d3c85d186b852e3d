# How the Paramecium wave depends on the periodic cell: metachron run scan --configfile THIS_FILE
run: paramecium-sizes
lattice: {spacing_um: 3.4}
coupling: {model: many-body}
tissue: {starts: 3, cycles: 300, checks: []}
scan:
  key: lattice.size
  values: [8, 12, 16, 24]

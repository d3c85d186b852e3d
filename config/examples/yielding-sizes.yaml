# How the wave of yielding.yaml depends on the size and the edges: metachron run scan --configfile THIS_FILE
run: yielding-sizes
lattice: {spacing_um: 3.4}
coupling: {model: many-body}
mechanics: {efficiency: 0.2, stiffness_pn_um2: 800, contact_um: 1}
tissue: {starts: 2, cycles: 400, checks: []}
scan:
  key: lattice.size
  values: [8, 12, 16, 20]
  series: [{lattice.boundary: periodic}, {lattice.boundary: open}]

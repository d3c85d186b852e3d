# The wave over stiffness, efficiency and edges: metachron run scan --configfile THIS_FILE
run: yielding-map
lattice: {size: [8, 8], spacing_um: 3.4}
coupling: {model: many-body}
mechanics: {efficiency: 0.2, stiffness_pn_um2: 800, contact_um: 1}
tissue: {starts: 3, cycles: 240, checks: []}
scan:
  key: mechanics.stiffness_pn_um2
  values: [200, 800, 3200]
  series:
    - {mechanics.efficiency: 0.2, lattice.boundary: periodic}
    - {mechanics.efficiency: 0.6, lattice.boundary: periodic}
    - {mechanics.efficiency: 0.2, lattice.boundary: open}
    - {mechanics.efficiency: 0.6, lattice.boundary: open}

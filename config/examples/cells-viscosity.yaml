# The cells of cells.yaml in thicker fluids: metachron run scan --configfile THIS_FILE, from the top of a checkout.
# The efficiency is an assumption.
run: cells-viscosity
coupling: {model: many-body}
mechanics: {efficiency: 0.2}
tissue: {path: config/examples/cells.csv, cilia_per_cell: 12, spacing_um: 1, starts: 3, cycles: 200, checks: []}
scan:
  key: mechanics.viscosity_mpa_s
  values: [1, 1.9, 5, 15]

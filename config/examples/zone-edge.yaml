# Which wave the model without a cut-off selects: metachron run scan --configfile THIS_FILE
# The antiphase pattern fits a box with an even number of columns and a multiple of four rows. The others miss it.
run: zone-edge
coupling: {model: many-body}
basins: {trajectories: 8, chunk: 8, max_cycles: 3000}
scan:
  key: lattice.spacing_um
  values: [14, 16, 18]
  series:
    - {lattice.size: [16, 16]}
    - {lattice.size: [8, 12]}
    - {lattice.size: [9, 12]}
    - {lattice.size: [12, 10]}
    - {lattice.size: [15, 16]}

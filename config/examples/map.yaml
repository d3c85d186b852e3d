# snakemake scan --cores 2 --configfile config/examples/map.yaml
# The dominant wave over the spacing and the rotation of the lattice, from the averaged model without a cut-off.
run: map
coupling: {model: averaged, cut_off: false}
basins: {trajectories: 48, max_cycles: 6000}
scan:
  key: lattice.spacing_um
  values: [14, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25]
  second_key: lattice.rotation_deg
  second_values: [-25, -20, -15, -10, -5, 0, 5, 10, 15, 20, 25, 30]
  checked_points: 4

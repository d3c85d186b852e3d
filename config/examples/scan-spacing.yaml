# snakemake scan --cores 2 --configfile config/examples/scan-spacing.yaml
run: scan-spacing
basins:
  trajectories: 96
  max_cycles: 6000
scan:
  key: lattice.spacing_um
  values: [14, 15, 16, 18, 20]

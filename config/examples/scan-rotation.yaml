# snakemake scan --cores 2 --configfile config/examples/scan-rotation.yaml
run: scan-rotation
basins:
  trajectories: 96
  max_cycles: 6000
scan:
  key: lattice.rotation_deg
  values: [0, 10, 20, 30, 40, 50]

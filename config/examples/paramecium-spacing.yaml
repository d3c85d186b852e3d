# From the paper's carpet to real density: metachron run scan --configfile THIS_FILE
run: paramecium-spacing
lattice: {size: [12, 12], spacing_um: 3.4}
coupling: {model: many-body}
tissue: {starts: 3, checks: []}
scan:
  key: lattice.spacing_um
  values: [2, 2.4, 3.4, 5, 7, 10, 14, 18]
  cycles: [200, 200, 300, 400, 600, 1000, 6000, 12000]  # weaker coupling takes longer to order
  # Measured: a dexioplectic wave of 10.7 µm on cilia 14.2 µm long and 3.38 µm apart. Ours are 10 µm long.
  measured: [{label: "measured, scaled to cilia of 10 µm", value: 2.38, wavelength_um: 7.5, direction_deg: 90}]

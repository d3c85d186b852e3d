# A steady shear along the stroke, and against it: metachron run scan --configfile THIS_FILE
run: shear
lattice: {size: [8, 8], spacing_um: 3.4}
coupling: {model: many-body}
tissue: {starts: 2, cycles: 120, checks: []}
flow: {shear_per_s: 0, direction_deg: 90}
scan:
  key: flow.shear_per_s
  values: [-200, -100, 0, 100, 200]

# A steady shear along the stroke, and against it: metachron run scan --configfile THIS_FILE
run: shear
lattice: {size: [8, 8], spacing_um: 3.4}
coupling: {model: many-body}
tissue:
  start: {wavelength_um: 13.6, direction_deg: 90}  # the wave that this box forms in still water
  starts: 2
  cycles: 100
  checks: []
flow: {shear_per_s: 0, direction_deg: 90}
scan:
  key: flow.shear_per_s
  values: [-200, -100, 0, 100, 200]

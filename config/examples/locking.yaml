# The Arnold tongue of one cilium in an oscillating shear: metachron run locking --configfile THIS_FILE
run: locking
coupling: {model: many-body}
tissue: {path: config/examples/one-cilium.csv}
flow: {shear_per_s: 40, direction_deg: 90}

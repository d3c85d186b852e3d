# The wave of a whole Paramecium forms by itself, from random phases: metachron run body --configfile THIS_FILE
# It takes about 50 minutes on one core. Each check, and each further start, takes about as long again.
run: paramecium-free
body: {semi_axes_um: [20, 20, 57], cilia: 3300, stroke_deg: 10}
coupling: {model: many-body}
tissue: {starts: 1, cycles: 160, checks: []}
animation: {frames: 24}

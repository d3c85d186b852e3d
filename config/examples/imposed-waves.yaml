# Every plane wave imposed in turn, beside the one that forms by itself: metachron run pumping --configfile THIS_FILE
run: imposed-waves
lattice: {size: [8, 8], spacing_um: 3.4}
coupling: {model: many-body}
tissue: {starts: 2, cycles: 160, checks: []}

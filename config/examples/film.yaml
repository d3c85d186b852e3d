# A film of the Paramecium cell, measured like a real video: metachron run video --configfile THIS_FILE
# It is then in results/film/film/film.tif, and docs/guides/videos.md predicts it from that file alone.
run: film
lattice: {size: [8, 8], spacing_um: 3.4}
coupling: {model: many-body}
tissue: {starts: 1, cycles: 120, checks: []}

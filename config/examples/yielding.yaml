# Cilia that bend and push each other aside. The efficiency, stiffness and range are assumptions, not measurements.
run: yielding
lattice: {size: [8, 8], spacing_um: 3.4}
coupling: {model: many-body}
mechanics: {efficiency: 0.2, stiffness_pn_um2: 800, contact_um: 1}
tissue: {starts: 3, cycles: 160}

# Cilia that bend and push each other aside. The efficiency is that which the target `experiments` calibrates on two
# Volvox flagella of this stiffness. The range of contact is an assumption.
run: yielding
lattice: {size: [8, 8], spacing_um: 3.4}
coupling: {model: many-body}
mechanics: {efficiency: 0.86, stiffness_pn_um2: 840, contact_um: 1}
tissue: {starts: 2, cycles: 120, checks: [edges, drive, bending]}

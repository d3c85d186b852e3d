# Cilia that bend and push each other aside. Their efficiency is not known, so the run takes that of Volvox, and its
# check `efficiency` that of Chlamydomonas. The range of contact is an assumption.
run: yielding
lattice: {size: [8, 8], spacing_um: 3.4}
coupling: {model: many-body}
mechanics: {efficiency: 0.86, stiffness_pn_um2: 840, contact_um: 1}
tissue: {starts: 2, cycles: 240, checks: [bending, efficiency]}

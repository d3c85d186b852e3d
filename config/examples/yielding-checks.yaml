# What should not matter to yielding.yaml: metachron run scan --configfile THIS_FILE
run: yielding-checks
lattice: {size: [8, 8], spacing_um: 3.4}
coupling: {model: many-body}
mechanics: {efficiency: 0.2, stiffness_pn_um2: 800, contact_um: 1}
tissue: {starts: 2, cycles: 160, checks: [smoothing]}
scan:
  key: coupling.smoothing_um
  values: [0.5, 1]
  series:
    - {mechanics.contact_um: 1}
    - {mechanics.contact_um: null}
    - {mechanics.contact_um: 0.5}
    - {mechanics.contact_um: 2}
    - {mechanics.modes: 1}
    - {mechanics.modes: 3}
    - {coupling.steps: 160}
    - {lattice.boundary: open}

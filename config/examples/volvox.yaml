# A small, swimming colony like Volvox. The efficiency is that which the target `experiments` calibrates on two cells.
run: volvox
beat: {example: volvox, source: fourier, length_um: 19.9, frequency_hz: 33}
coupling: {model: many-body}
mechanics: {efficiency: 0.86, stiffness_pn_um2: 840}
sphere: {radius_um: 50, cilia: 120, stroke_deg: 15}
tissue: {starts: 2, cycles: 160, checks: all}
animation: {frames: 48}

run: kept
coupling: {model: many-body}
mesh: {along: 16, around: 4}
friction: {phases: 12}
sphere: {radius_um: 9, cilia: 6, stroke_deg: 20, frequency_gradient: 0.05}
tissue: {starts: 1, cycles: 20, checks: []}
animation: {frames: 2}
fields: {resolution: 8, tracer_cycles: 1}

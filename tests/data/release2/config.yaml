run: kept
coupling: {model: many-body, tolerance: 0.001}
mesh: {along: 16, around: 4}
friction: {phases: 12}
tissue: {path: cilia.csv, jitter_um: 0.1, starts: 1, cycles: 4}
animation: {frames: 2}

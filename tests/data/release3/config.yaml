run: kept
shortcuts: on
coupling: {model: many-body}
mechanics: {efficiency: 0.3, stiffness_pn_um2: 800, viscosity_mpa_s: 2}
mesh: {along: 16, around: 4}
friction: {phases: 12}
tissue: {path: cilia.csv, columns: {theta: stroke}, angle_unit: deg, starts: 1, cycles: 4, checks: []}
film: {fps: 200, um_per_pixel: 0.8, cycles: 12}

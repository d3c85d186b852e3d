# A swimming larva with one ring of cilia. Its size and its beat, which is that of Paramecium, are made up.
run: larva
coupling: {model: many-body}
sphere: {radius_um: 35, cilia: 60, latitudes_deg: [0, 0]}
tissue: {starts: 3, cycles: 200}
animation: {frames: 48}

# The measured length and spacing of the cilia of P. multimicronucleatum, as collected in
# github.com/marcos-fvr/BOSO-micro. To start from the measured wave, add
#   --config 'tissue.start={wavelength_um: 10.7, direction_deg: 90}'
run: paramecium-measured
beat: {length_um: 14.2}
lattice: {size: [16, 16], spacing_um: 3.38}
coupling: {model: many-body}
tissue: {starts: 3, cycles: 300, checks: []}

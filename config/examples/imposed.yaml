# The measured kind of Paramecium wave, imposed on 256 cilia: metachron run imposed fields --configfile THIS_FILE
run: imposed
lattice: {size: [16, 16], spacing_um: 3.4}
coupling: {model: many-body}
tissue:
  imposed: {wavelength_um: 10.88, direction_deg: 90}  # five waves fit the box

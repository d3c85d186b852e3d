# A whole Paramecium tetraurelia, with Machemer's wave imposed: metachron run body --configfile THIS_FILE
# Its size and the spacing of its cilia are those of Laan, Kourkoulou & Ramirez-San Juan. The stroke angle is uncertain.
run: paramecium-cell
body: {semi_axes_um: [20, 20, 57], cilia: 3300, stroke_deg: 10}
coupling: {model: many-body}
tissue:
  imposed: {wavelength_um: 11, direction_deg: 90}
animation: {frames: 24}

# A Chlamydomonas cell swims by its own traced beat: metachron run body fields --configfile THIS_FILE
# The beat, the body and the bases are those of one cell in github.com/Glping/chlamymodel. Its frequency is assumed.
run: chlamydomonas
beat: {example: chlamydomonas, length_um: 9.66, frequency_hz: 50}
body:
  semi_axes_um: [2.776, 2.776, 3.727]
  cilia: [[0.479, 0, 3.681], [-0.479, 0, 3.681]]
coupling: {model: many-body}
tissue: {imposed: in-phase}

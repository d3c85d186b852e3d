"""The many-body model where cilia can touch, bend or stand irregularly: each is a chain of beads.

`shape` takes a state to beads, `loads` and `contact` give the forces on them, the surface gives their mobility,
`equation` joins these, and `stepper` follows them in time. `coupling` is the whole, as a carpet sees it.
"""

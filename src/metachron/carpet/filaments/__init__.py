"""The many-body model where cilia can touch, bend or stand irregularly: each is a chain of beads.

`shape` takes a state to beads, `loads` and `contact` give the forces on them, and the surface gives their mobility.
`cilia` holds these together. `equation` balances the forces, `stepper` and `dynamics` follow them in time, and
`coupling` is the whole, as a carpet sees it.
"""

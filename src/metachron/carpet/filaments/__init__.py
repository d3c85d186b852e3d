"""The many-body model where cilia can touch or stand irregularly: each is a chain of beads that may overlap."""

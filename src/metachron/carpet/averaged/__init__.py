"""The coupling averaged over the beat: a Kuramoto model with the interaction functions of real cilia."""

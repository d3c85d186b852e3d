"""One module a figure, composed from `metachron.plot`. Each `draw` takes data and computes no physics."""

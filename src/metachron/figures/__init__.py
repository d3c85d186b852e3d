"""One module a figure. They draw results and compute no physics."""

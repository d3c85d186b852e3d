"""Bodies of any shape, and where the cilia stand on them."""

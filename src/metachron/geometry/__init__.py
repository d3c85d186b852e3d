"""Where the cilia stand, and the waves that fit there."""

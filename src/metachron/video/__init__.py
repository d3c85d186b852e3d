"""Videos: read, measured as a tissue is, and rendered from a simulated one."""

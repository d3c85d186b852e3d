"""A tissue followed in time, and measured as a lab measures one."""

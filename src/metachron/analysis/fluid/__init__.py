"""What beating cilia do to the fluid: flows, tracers, transport, power and swimming."""

"""From traces to a smooth periodic centreline."""

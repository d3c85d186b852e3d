"""The config, and the plumbing between the library and the workflow."""

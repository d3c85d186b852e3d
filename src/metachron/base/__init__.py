"""Small numerical tools that every stage uses."""

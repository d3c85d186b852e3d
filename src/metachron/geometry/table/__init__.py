"""The steps of reading a table of cilia: its `header`, its `rows`, and the `strokes` in it."""

"""A reader for each kind of video file. Each gives a `Source`."""

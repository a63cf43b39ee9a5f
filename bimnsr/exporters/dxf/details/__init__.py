"""A module for each kind of detail. Its `details(job)` is named in a chapter of `drawing_set.CHAPTERS`."""

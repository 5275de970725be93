"""One reader for each form that a metric comes in."""

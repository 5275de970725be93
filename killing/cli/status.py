"""Exit statuses."""

DONE = 0
CHECK_FAILED = 1
BAD_INPUT = 2
PARTIAL = 3

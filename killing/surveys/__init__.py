"""Many metrics or parameter values at once; docs/surveys.md is the manual.

`running` turns sources and a grid into jobs, `pool` or `cluster` hands them to a `worker` process,
`journal` keeps their outcomes, and `rows` is what comes back.
"""

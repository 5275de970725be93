"""Kerr: two Killing vectors, Carter's tensor and the Killing-Yano form behind it."""

import killing

metric = killing.metric("kerr")
print(
    metric,
    killing.solve(metric),
    killing.solve(metric, rank=2),
    killing.solve(metric, kind="yano"),
    sep="\n\n",
)

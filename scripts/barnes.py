"""Barnes's plane-symmetric flows, a stand-in for the paper's metric: three Killing vectors."""

import killing

metric = killing.metric("barnes")
print(
    metric,
    killing.equations(metric, basis="frame").shorten(),
    killing.solve(metric, method="integrate"),
    sep="\n\n",
)

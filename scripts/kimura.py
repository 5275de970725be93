"""Kimura: the paper's 48 equations, shortened, and its 13 Killing tensors."""

import killing

metric = killing.metric("kimura")
print(
    metric,
    killing.equations(metric, rank=2, contractions=True, basis="both").shorten(),
    killing.solve(metric, rank=2, method="integrate"),
    sep="\n\n",
)

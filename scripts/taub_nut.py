"""Taub-NUT: the shortened equations with their integrability conditions, and four Killing vectors."""

import killing

metric = killing.metric("taub_nut")
print(
    metric,
    killing.equations(metric, integrability=True).shorten("deep"),
    killing.solve(metric, method="integrate"),
    sep="\n\n",
)

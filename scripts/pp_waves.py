"""pp-waves: a general profile has one Killing vector, a plane wave five, and one of constant amplitude six."""

import killing

for name in ("pp_wave", "plane_wave", "plane_wave_constant"):
    metric = killing.metric(name)
    print(metric, killing.solve(metric, method="integrate"), sep="\n\n", end="\n\n\n")

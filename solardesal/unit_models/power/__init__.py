"""PV, batteries, the grid, and the units of a Rankine cycle."""

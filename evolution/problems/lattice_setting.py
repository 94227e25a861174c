"""The help text of the setting `lattice`, which several problems have."""

LATTICE_HELP = (
    "The grid that forms grow on: cubes (cubic), balls stacked like oranges (isospatial), "
    "flat squares (square) or a flat honeycomb (hex)."
)

"""Linear finite elements on a grid of solid cells, in newtons and millimetres."""

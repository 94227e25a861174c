"""House plans from a plot and a list of rooms."""

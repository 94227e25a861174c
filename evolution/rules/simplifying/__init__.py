"""Making evolved rules short enough to read, without changing the cells that they grow."""

"""A building of bays on a grid: its size, its daylight and its sun."""

"""Studies: many runs of one preset, compared by the value of one setting."""

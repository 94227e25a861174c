"""Bit strings (Wang 2004, section 3.2.3): a bit for each cell of some overlapping boxes."""

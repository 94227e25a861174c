"""L-systems in open space: their language, their rewriting and their turtle."""

"""The steps from a brief's text to its parts. `structures` and `buildings` each read one kind."""

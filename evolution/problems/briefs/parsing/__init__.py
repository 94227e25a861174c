"""The steps from a brief's text to its parts. Only `structures` and `soundness` know of a kind."""

"""One module for each of Formgarden's own commands."""

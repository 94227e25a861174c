"""One module for each of Formgarden's own commands, and what they share."""

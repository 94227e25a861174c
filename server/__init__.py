"""Formgarden's commands and web server. Its modules are internal."""

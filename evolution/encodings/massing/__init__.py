"""Massing: rules that place, repeat and carve blocks of bays."""

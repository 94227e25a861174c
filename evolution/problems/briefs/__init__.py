"""Briefs: a user's own problem, stated in TOML. docs/briefs.md gives the format."""

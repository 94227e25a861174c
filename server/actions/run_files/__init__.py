"""Run files, which carry a run from one installation to another."""

"""Runs: how they are stored, worked on, controlled and streamed."""

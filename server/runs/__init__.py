"""Runs, studies and their stored generations."""

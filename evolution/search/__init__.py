"""Searches: choosing parents, scoring generations, and knowing when to stop."""

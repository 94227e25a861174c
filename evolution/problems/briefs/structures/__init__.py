"""Briefs of kind `structure`: forms that carry loads."""

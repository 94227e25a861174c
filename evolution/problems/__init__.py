"""Design problems. Importing a problem's module here is what registers it."""

from evolution.problems import table

__all__ = ["table"]

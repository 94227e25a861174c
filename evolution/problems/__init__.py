"""Design problems. Importing a problem's module here is what registers it."""

from evolution.problems import table, free  # noqa: I001 (the Home page shows them in this order)

__all__ = ["free", "table"]

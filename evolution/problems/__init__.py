"""Design problems. Importing a problem's module here is what registers it."""

from evolution.problems import table, free, grid, family, particles, space  # noqa: I001 (the Home page shows them in this order)

__all__ = ["family", "free", "grid", "particles", "space", "table"]

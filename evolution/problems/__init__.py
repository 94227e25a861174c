"""Design problems. Importing a problem's module here is what registers it."""

from evolution.problems import table, free, particles, space  # noqa: I001 (the Home page shows them in this order)

__all__ = ["free", "particles", "space", "table"]

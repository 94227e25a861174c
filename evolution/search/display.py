"""How a `Design` or a `Result` offers itself to a notebook."""


class ShownInNotebooks:
    """Gives a class the method by which IPython, Jupyter and their like ask for HTML."""

    def _repr_html_(self) -> str:
        # The one import from a higher layer. It waits until a notebook asks.
        from evolution.notebook.cards import html_of

        return html_of(self)


def number_text(value: float | None) -> str:
    """Return a number for reading: the larger it is, the fewer its decimals."""
    if value is None:
        return "none"
    if 1000 <= abs(value) < 1e12:
        return f"{value:,.0f}"
    return f"{value + 0.0:.4g}"  # Adding zero drops the sign of -0.

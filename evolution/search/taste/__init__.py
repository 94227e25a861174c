"""Learning what people like from their picks, and breeding toward it."""

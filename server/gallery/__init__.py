"""Published designs, which anyone may see and breed from."""

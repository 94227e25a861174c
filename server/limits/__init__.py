"""How much of a server one person, or one address, may use."""

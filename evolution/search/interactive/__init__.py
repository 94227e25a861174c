"""Interactive evolution: generations for people to choose from."""

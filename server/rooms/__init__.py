"""A shared run's links, members, presence and votes."""

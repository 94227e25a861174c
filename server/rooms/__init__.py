"""Rooms: links, members, presence, votes, and breeding from them."""

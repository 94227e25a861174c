"""A run's WebSocket, and the relay that tells it of changes."""

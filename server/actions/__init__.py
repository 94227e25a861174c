"""What people do, and whether they may. Actions refuse by raising from `server.errors`."""

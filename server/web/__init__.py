"""The web layer: HTTP routes, their schemas, sockets and pages."""

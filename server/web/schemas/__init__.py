"""The JSON that the API and the socket speak, and the functions that fill it in."""

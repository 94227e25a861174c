"""The API's routes. Each reads a request, calls an action or a query, and describes the result.

A route's name and docstring are published in the OpenAPI schema.
"""

"""Briefs of kind `building`: massing with daylight, that leaves the neighbours their sun."""

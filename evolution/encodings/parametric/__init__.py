"""Parametric L-systems (Hornby and Pollack 2001, Popovici 2005, Zhang 2009)."""

"""Skeletons: L-systems that draw struts across a site, for a problem to thicken and adapt."""

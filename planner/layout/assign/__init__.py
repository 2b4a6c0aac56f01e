"""Facilities to given locations: the quadratic assignment problem."""

"""Inspections, and what they say of the years to come."""

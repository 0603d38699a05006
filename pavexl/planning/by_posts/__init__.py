"""Surveys by route and post: kept as measured, laid over sections, and rolled up into them."""

"""The plan that a workbook holds: keeping it in place, and telling what has moved it."""

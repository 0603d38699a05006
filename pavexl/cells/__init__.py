"""One cell to one value: numbers, years, units, posts and grades, as people type them."""

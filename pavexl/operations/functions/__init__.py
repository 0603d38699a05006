"""What the worksheet functions compute. Each takes blocks of cells, and raises InputError."""

# Whole numbers are floats too, as Excel takes no integer above 2³¹. "" shows as a blank.
Answer = list[list[str | float]]

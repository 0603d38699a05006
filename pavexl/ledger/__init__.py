"""A grid to sections: find the table, match its columns, and account for what was read."""

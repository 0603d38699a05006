"""Other budgets, and other ways to spend the same money."""

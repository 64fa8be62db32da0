"""A plan in five parts, and the one loop that steps them through the years."""

"""Cells to what a plan has earned and will earn, what is insured, and what leaves it."""

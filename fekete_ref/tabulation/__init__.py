"""What is tabulated; writing, loading and checking tables."""

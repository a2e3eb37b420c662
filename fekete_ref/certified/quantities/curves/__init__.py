"""Power functions, Lebesgue functions and errors on a line."""

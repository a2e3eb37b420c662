"""Power functions, interpolants, Lebesgue functions, errors and P-greedy."""

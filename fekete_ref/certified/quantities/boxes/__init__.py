"""The power function and the Lebesgue function on a box."""

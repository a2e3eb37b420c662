"""The project's own quantities, such as power_max(n, eps), as functions in a statement."""

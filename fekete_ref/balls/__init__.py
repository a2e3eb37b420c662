"""Exact inputs, precision, rounding, certified solves and suprema. Knows no kernel."""

"""Exact inputs, precision, rounding and linear algebra on balls."""

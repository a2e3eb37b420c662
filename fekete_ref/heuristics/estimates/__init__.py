"""Estimates of the precision that a computation needs, and of the cost of each route."""

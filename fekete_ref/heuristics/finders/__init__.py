"""Searches for what a certificate then checks: nodes, factors and centres."""

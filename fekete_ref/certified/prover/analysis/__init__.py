"""Enclosures from calculus: Taylor coefficients, convexity and asymptotic expansions."""

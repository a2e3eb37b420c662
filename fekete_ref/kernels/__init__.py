"""Kernels and their orthonormal expansions. A kernel knows no nodes."""

"""Kernels and their bases. They know no nodes."""

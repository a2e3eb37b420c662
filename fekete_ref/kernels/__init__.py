"""Kernels, their orthonormal bases, and the Vandermonde factorisation."""

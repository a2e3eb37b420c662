"""The certified reference for Gaussian-kernel interpolation."""

__version__ = "1.0.0"

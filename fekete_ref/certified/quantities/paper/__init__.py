"""The paper's bounds, and its other quantities."""

"""The libraries that we know."""

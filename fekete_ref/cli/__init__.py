"""The fekete-ref command."""

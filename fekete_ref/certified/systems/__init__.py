"""A model, the routes that solve its linear system, and the fit of data."""

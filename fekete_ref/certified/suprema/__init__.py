"""Taylor models, and the suprema that they prove over a line or a box."""

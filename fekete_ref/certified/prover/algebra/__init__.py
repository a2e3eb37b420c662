"""Exact algebra, in which equal terms cancel: forms, their identities and their factors."""

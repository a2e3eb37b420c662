"""Audits: the scores of a user's own model, whose true answers no table holds."""

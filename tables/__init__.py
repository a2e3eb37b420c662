"""The shipped tables, their schema and their manifest."""

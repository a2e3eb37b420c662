"""What the scores of a run add up to, and how that is shown."""

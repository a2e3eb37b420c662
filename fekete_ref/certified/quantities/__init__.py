"""What users ask for, from a model to a rounded answer."""

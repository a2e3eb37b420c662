"""The functions that fekete_ref exports: checked inputs in, rounded results out."""

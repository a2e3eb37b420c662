"""Users' arguments, checked and turned into exact descriptions."""

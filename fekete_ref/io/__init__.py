"""Users' files and expressions in; text, JSON, CSV and figures out."""

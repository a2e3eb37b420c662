"""The rules that prove an inequality on one box. `rulebook.py` lists them all."""

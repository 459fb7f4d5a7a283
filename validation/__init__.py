"""necpy beside published results and theory. `python -m validation` runs it all."""

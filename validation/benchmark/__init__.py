"""Time necpy beside other NEC-2 engines."""

"""Frozen values that describe an antenna and what is asked of it. Lengths are in metres."""

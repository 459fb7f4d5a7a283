"""Listings written, read and compared, and tables exported. No physics is computed here."""

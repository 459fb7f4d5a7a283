"""One module for each part of the report. Each has a `section()` that runs its cases."""

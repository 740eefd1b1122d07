"""Fetching archives. It needs no scientific package, and so does not hold up the worker."""

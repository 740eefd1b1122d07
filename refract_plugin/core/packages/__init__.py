"""Finding the scientific packages, and installing those that are missing."""

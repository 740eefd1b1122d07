"""From scattered points to cells on the sphere."""

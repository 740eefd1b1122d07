"""The loss between stations that should not hear each other, after ITU-R P.452-18."""

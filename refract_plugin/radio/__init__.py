"""Links, coverage and interference: what the air and the terrain do to a radio path."""

"""Many vertical profiles in flat arrays, and what is derived from each."""

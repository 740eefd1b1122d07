"""From ascents and readings to statistics for each station."""

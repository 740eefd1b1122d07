"""Occultations against radiosonde ascents: their pairs, and the statistics of the differences."""

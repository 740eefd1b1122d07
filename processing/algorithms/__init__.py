"""One thin Processing algorithm in each file."""

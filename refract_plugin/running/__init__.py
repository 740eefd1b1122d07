"""What a run needs around its work: packages, a tally of what it left out, and a cluster."""

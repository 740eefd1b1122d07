"""Many hops as one network: the routes between its sites, and the interference within it."""

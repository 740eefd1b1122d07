"""The field along hops in measured air: from their model to the solver, and on to statistics."""

"""Private. Domains, the trail, signed clauses and the propagation loop."""

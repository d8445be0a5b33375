"""A network as arrays and as the core holds it, and what is found out about it."""

"""Plain functions on a network's arrays: time steps, topology, configurations and objectives."""

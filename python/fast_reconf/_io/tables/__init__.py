"""The tables of a network: their schema, the reading of cells, and validation."""

"""Reading and writing networks. Every reader ends in the same tables, for one validator."""

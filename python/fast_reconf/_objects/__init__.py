"""The public objects: data and lookups. What they say is in `_documents/`."""

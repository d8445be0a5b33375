"""Other programs' formats, a folder each. Each fills a `Draft`, which becomes tables."""

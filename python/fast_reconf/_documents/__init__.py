"""What is made of a result: saved files, summaries, drawings and the report."""

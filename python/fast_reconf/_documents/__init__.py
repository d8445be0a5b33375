"""What each study says: a headline, facts, tables and notes, each worded once."""

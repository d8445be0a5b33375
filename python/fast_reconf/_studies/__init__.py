"""A module for each question that users ask, and what those share."""

"""Helpers that know nothing of grids: text, errors, argument checks, extras and progress."""

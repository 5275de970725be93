"""Shorten and solve systems of equations. Nothing here knows of geometry."""

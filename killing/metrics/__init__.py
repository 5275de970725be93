"""Metrics: how they are read, their geometry and their determining equations."""

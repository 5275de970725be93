"""Killing vectors, Killing tensors and conserved quantities of a metric."""

"""Integration of linear homogeneous systems of partial differential equations."""

from .integrator import Integration, integrate

__all__ = ["Integration", "integrate"]

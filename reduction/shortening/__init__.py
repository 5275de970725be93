"""Shorten systems of equations by the method of T. Wolf, arXiv cs/0301029. See docs/shortening.md."""

from .forms import Memory, shorten_forms

__all__ = ["Memory", "shorten_forms"]

"""Shorten systems of equations by the method of T. Wolf, arXiv cs/0301029. See docs/shortening.md."""

from .building import shorten
from .forms import Memory, shorten_forms
from .system import Shortened, System

__all__ = ["Memory", "Shortened", "System", "shorten", "shorten_forms"]

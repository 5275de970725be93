"""What every printer of both packages must get right about the user's names."""

from __future__ import annotations

import re

import sympy as sp
from sympy.printing.latex import LatexPrinter
from sympy.printing.str import StrPrinter


class PlainPrinter(StrPrinter):
    """E and I are free to name constants."""

    def _print_Exp1(self, expr: sp.Expr) -> str:
        return "exp(1)"

    def _print_ImaginaryUnit(self, expr: sp.Expr) -> str:
        return "sqrt(-1)"


class SafeLatexPrinter(LatexPrinter):
    """A name is text, whatever characters it holds."""

    def _deal_with_super_sub(self, string: str, style: str = "plain") -> str:
        return super()._deal_with_super_sub(re.sub(r"[\\{}$%&#~]", "", string), style)

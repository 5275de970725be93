"""What `survey` returns."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import Any, overload

from . import tables

FORMAT, VERSION = "killing-survey", 1


@dataclass(frozen=True)
class Row:
    """One metric at one point of the grid and one rank; docs/surveys.md describes the fields.

    `values` is empty for the generic case, and `jump` is the bound less the generic one.
    """

    metric: str
    values: Mapping[str, str]
    kind: str
    rank: int
    status: str
    upper_bound: int | None
    jump: int | None
    found: int | None
    complete: bool | None
    irreducible: int | None
    seconds: float | None
    peak_memory: int | None
    message: str
    notes: tuple[str, ...]
    result: dict[str, Any] | None


@dataclass(frozen=True, repr=False)
class Survey(Sequence[Row]):
    """The rows by metric, then rank, then grid point. `resumed` of them came from the results file."""

    rows: tuple[Row, ...]
    solved: bool = False
    invariant: tuple[str, ...] = ()
    resumed: int = 0
    interrupted: bool = False
    notes: tuple[str, ...] = ()

    def __len__(self) -> int:
        return len(self.rows)

    @overload
    def __getitem__(self, index: int) -> Row: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[Row]: ...
    def __getitem__(self, index: int | slice) -> Row | Sequence[Row]:
        return self.rows[index]

    def to_text(self) -> str:
        return tables.text(self)

    def to_latex(self) -> str:
        return tables.latex(self)

    def to_csv(self) -> str:
        return tables.csv_text(self)

    def to_json(self) -> dict[str, Any]:
        rows = [asdict(row) | {"notes": list(row.notes)} for row in self]
        return {"format": FORMAT, "version": VERSION, "invariant": list(self.invariant), "rows": rows}

    def __repr__(self) -> str:
        return self.to_text()

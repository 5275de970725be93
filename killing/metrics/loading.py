"""From whatever the user has to a validated Metric."""

from __future__ import annotations

import os
import re
import warnings
from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import sympy as sp

from reduction.errors import InputError

from . import catalogue
from .grammar import limits
from .grammar.scanner import canonical
from .metric import Metric
from .readers import grtensor, objects, toml, typed
from .readers.assembly import coordinate_symbols
from .readers.decoding import read_text
from .validation import validated

Coordinates = tuple[sp.Symbol, ...]

_GRTENSOR = re.compile(r"(?i)\bndim_?\s*:=")
_TOML = re.compile(r"""(?im)^[ \t]*["']?(line[-_ ]?element|components|name) *["']?\s*=""")
_FILE_NAME = re.compile(
    r"(?i).*\.(toml|mpl|txt|tex|json|py|m|nb|dat)|[~.]*[/\\][\w./\\ -]*|[\w.-]+(/[\w.-]+)+"
)
_FORMULA = re.compile(r"[^\w\s.,()–-]|[²³]|(?<![A-Za-z])d[^\We]\w*\s*d\w")


def metric(source: Any, coordinates: Any = None, *, values: Mapping[Any, Any] | None = None) -> Metric:
    """Read a metric, and check that it is symmetric, not singular and made of supported functions.

    `source` is a catalogue name, a file, a typed line element, a SymPy matrix or line element, or an
    EinsteinPy `MetricTensor`. `coordinates` names them in order; SymPy input needs it. `values` sets
    constants and functions, as `Metric.subs` does. Likely slips in the input are issued as warnings.

    >>> metric("dr² + r² dφ²")
    Metric: coordinates r, phi
      ds^2 = dr^2 + r^2*dphi^2
    """
    loaded = load(source, coordinates)
    if not isinstance(source, Metric):
        for note in loaded.notes:
            if note.startswith("warning: "):
                warnings.warn(note.removeprefix("warning: "), stacklevel=2)
    return loaded.subs(values) if values else loaded


def load(source: Any, coordinates: Any = None) -> Metric:
    """`metric` for callers that show the notes themselves."""
    symbols = None if coordinates is None else coordinate_symbols(coordinates)
    if isinstance(source, Metric):
        loaded = source
    elif isinstance(source, os.PathLike):
        loaded = _from_file(Path(source), symbols)
    elif isinstance(source, str):
        loaded = _from_string(source, symbols)
    else:
        loaded = validated(_from_object(source, symbols))
    return loaded if symbols is None else _reordered(loaded, symbols)


def _from_object(source: Any, coordinates: Coordinates | None) -> Metric:
    if objects.is_einsteinpy(source):
        return objects.from_einsteinpy(source)
    if isinstance(source, (list, tuple)) or hasattr(source, "tolist"):
        return objects.from_matrix(source, coordinates)
    if isinstance(source, sp.Expr):
        return objects.from_line_element(source, coordinates)
    raise InputError(
        f"cannot make a metric of a {type(source).__name__}; give a name, a path, a line element, "
        "a SymPy matrix or an EinsteinPy MetricTensor"
    )


def _from_string(source: str, coordinates: Coordinates | None) -> Metric:
    limits.check_length(source)
    name = source.strip()
    if entry := catalogue.find(name):
        loaded = from_text(entry.text, coordinates, ".toml")
        shadowed = (f"warning: {name} is taken from the catalogue; write ./{name} for the file",)
        return replace(loaded, notes=loaded.notes + shadowed) if os.path.isfile(name) else loaded
    if os.path.exists(path := os.path.expanduser(name)) or (len(name) < 1000 and _is_file_name(name)):
        return _from_file(Path(path), coordinates)
    if name and not _FORMULA.search(name):
        catalogue.lookup(name)
    return from_text(source.replace("\r\n", "\n"), coordinates)


def _is_file_name(text: str) -> bool:
    return bool(_FILE_NAME.fullmatch(text)) and not re.search(r"\bd\w+\s*d\w+/", text)


def _from_file(path: Path, coordinates: Coordinates | None) -> Metric:
    try:
        if not os.path.exists(path):
            entry = catalogue.find(path.stem)
            raise InputError("no such file" + (f"; the catalogue has {entry.key}" if entry else ""))
        text, notes = read_text(path)
        if not text.strip():
            raise InputError("the file is empty")
        loaded = from_text(text, coordinates, path.suffix.lower())
    except InputError as error:
        raise type(error)(f"{path}: {error}") from None
    return replace(loaded, notes=(*notes, *loaded.notes))


def from_text(text: str, coordinates: Coordinates | None = None, suffix: str = "") -> Metric:
    """Read the contents of a file. They decide its format, and failing that its suffix does."""
    limits.check_length(text)
    text = re.sub(r"(?m)^```\w* *$", "", text)  # as pasted from Markdown
    read: Callable[[str, Coordinates | None], Metric]
    if _TOML.search(text):
        read = toml.read
    elif _GRTENSOR.search(text):
        read = grtensor.read
    else:
        read = {".toml": toml.read, ".mpl": grtensor.read}.get(suffix, typed.read)
    return validated(read(text, coordinates))


def _reordered(loaded: Metric, coordinates: Coordinates) -> Metric:
    own, wanted = ([canonical(x.name) or x.name for x in xs] for xs in (loaded.coordinates, coordinates))
    if own == wanted:
        return loaded
    if sorted(own) != sorted(wanted):
        raise InputError(f"the metric has the coordinates {', '.join(own)}, not {', '.join(wanted)}")
    order = [own.index(name) for name in wanted]
    return replace(
        loaded,
        coordinates=tuple(loaded.coordinates[a] for a in order),
        components=loaded.components.extract(order, order),
        frame=None if loaded.frame is None else loaded.frame[:, order],
    )

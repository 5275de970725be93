import pytest
import sympy as sp

from killing.metrics.geometry import Geometry
from killing.metrics.loading import from_text, load
from reduction.errors import InputError

t, r, x, phi, M, a = sp.symbols("t r x phi M a")
EXPECTED = sp.diag(2 * M / r - 1, 1 / (1 - 2 * M / r))
FILES = {
    "m.toml": 'name = "Gödel"\ncoordinates = ["t", "r"]\nline_element = """\n-f*dt^2\n+ dr²/f"""\n'
    '[definitions]\nf = "1 - 2*M/r"\n',
    "m.mpl": "Ndim_ := 2:\nx1_ := t:\nx2_ := r:\n# g12_ := 1:\ng11_ := -(1-2*M/r):\n"
    "g22_ := 1/(1-2*\\\nM/r);\n"
    'Info_ := `Gödel: not his #1`:\nRef_ := ["a: b"]:\n',
    "m.txt": "coordinates: t, r\nds² = dr²/f - f dt²\nf = 1 - 2M/r\n",
}


@pytest.mark.parametrize("name", FILES)
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r", " \t\n"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
def test_files_as_editors_save_them(tmp_path, name, line_end, encoding):
    path = tmp_path / name
    path.write_bytes(FILES[name].replace("\n", line_end).encode(encoding))
    metric = load(path)
    assert (metric.coordinates, metric.components) == ((t, r), EXPECTED)
    assert bool(metric.notes) == (encoding == "cp1252")


@pytest.mark.parametrize(
    "text",
    [
        'Coordinates = "t, r"\n"Line Element " = "ds^2 = -(1 - 2M/r) dt^2 + dr^2/(1 - 2M/r)"',
        'coordinates = ["t", "r"]\ncomponents = [["-f(r)", 0], [0.0, "1/f"]]\n'
        '[Definitions]\n"f(r)" = "1 - 2*M/r"',
        '[definitions]\nf = "1 - k*M/r"\nk = 2\nline_element = "-f*dt^2 + dr^2/f"',
        "line_element = '-f\\,dt^2 + \\frac{dr^2}{f}'\ndefinitions = {f = '1 - \\frac{2M}{r}'}",
        'coordinates = ["t", "r"]\nline_element = "-f*dt^2 + diff(r*f, r)*dr^2/f"\n'
        'constraints = ["f = 1 - 2*M/r"]',
        'line_element = "-f*dt^2 + w^2/f"\n[definitions]\nw = "dr"\nf = "1 - 2*M/r"',
        "NDIM_ := 2: X1_ := t: X2_ := r: f := 1-2*M/r: G11_ := -f: G22_ := 1/f",
    ],
)
def test_ways_to_write_one_file(text):
    metric = from_text(text)
    assert metric.coordinates == (t, r)
    assert (metric.components - EXPECTED).applyfunc(sp.cancel).is_zero_matrix


def test_declared_names_are_kept_as_they_are_spelt():
    metric = from_text(
        'coordinates = ["θ", "lambda", "x_1"]\nline_element = "dtheta^2 + E*θ*dλ^2 + I*dx_1^2"'
    )
    assert [c.name for c in metric.coordinates] == ["θ", "lambda", "x_1"]
    assert metric.components == sp.diag(1, sp.Symbol("E") * sp.Symbol("θ"), sp.Symbol("I"))


HEADER = "Ndim_ := 4: x1_ := t: x2_ := r: x3_ := theta: x4_ := phi: eta12_ := 1: eta34_ := -1:"
KINNERSLEY = """
    rho := r + I*a*cos(theta): bar := r - I*a*cos(theta): Delta := r^2 - 2*m*r + a^2:
    b11_ := (r^2+a^2)/Delta: b12_ := 1: b14_ := a/Delta:
    b21_ := (r^2+a^2)/2/rho/bar: b22_ := -Delta/2/rho/bar: b24_ := a/2/rho/bar:
    b31_ := I*a*sin(theta)/sqrt(2)/rho: b33_ := 1/sqrt(2)/rho: b34_ := I/sin(theta)/sqrt(2)/rho:
    b41_ := -I*a*sin(theta)/sqrt(2)/bar: b43_ := 1/sqrt(2)/bar: b44_ := -I/sin(theta)/sqrt(2)/bar:
"""


def test_kinnersleys_tetrad_gives_the_real_kerr_metric():
    metric, kerr = from_text(HEADER + KINNERSLEY), Geometry(load("kerr"))
    assert not metric.components.has(sp.I, sp.sqrt(2))
    assert not any(kerr.field(entry) for entry in metric.components + kerr.metric.components)


@pytest.mark.parametrize(("basis", "g", "frame"), [("bd", 4 * r**2, 1 / (4 * r)), ("b", 1 / (4 * r**2), r)])
def test_eta_has_upper_indices(basis, g, frame):
    metric = from_text(f"Ndim_:=2: x1_:=r: x2_:=x: eta11_:=1: eta22_:=4: {basis}11_:=1: {basis}22_:=r:")
    assert metric.components == sp.diag(1, g)
    assert metric.frame == sp.diag(1, frame)


PLANE = 'coordinates = ["x", "y"]\n'
MAPLE = "Ndim_ := 2: x1_ := x: x2_ := y: g11_ := 1:\n"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (PLANE + 'line_element = "dx^2 + dy^2', "not valid TOML"),
        (PLANE + 'line_element = "dx^2 + \\sin x dy^2"', "single quotes"),
        (PLANE + 'line_element = "dx^2 + \\theta*dy^2"', "backslash was taken for an escape"),
        (PLANE + 'name = "x"', "needs either line_element or components"),
        (PLANE + 'line_element = "dx*dy"\nconstrants = ["a = 1"]', "did you mean constraints"),
        (PLANE + 'line_element = "f*dx*dy"\nf = "x"', r"put it under \[definitions\]"),
        (PLANE + 'line_element = "f*dx*dy"\n[definitions]\nf = "g"\ng = "f"', "in terms of itself"),
        (PLANE + 'line_element = "dx*dy"\n[definitions]\nx = "1"', "x is a coordinate"),
        (PLANE + 'line_element = ["dx*dy"]', "must be a formula"),
        (PLANE + 'components = [["1", "x"], ["y", "1"]]', "not symmetric"),
        (PLANE + 'components = [["1", "x"], ["y"]]', "square matrix"),
        (PLANE + 'components = [["1"]]', "1 by 1 matrix, but there are 2 coordinates"),
        (PLANE + 'line_element = "dx*dy"\nframe = [["1"]]', "the frame is a 1 by 1"),
        (MAPLE + "g22_ := 1: g12_ := x: g21_ := y:", "not symmetric"),
        (MAPLE + "g22_ := 1\ng12_ := x:", "line 2: the assignment to g22_ does not end in a colon"),
        (MAPLE + "g22_ := 1: g23_ := x:", "g23_ has an index outside"),
        (MAPLE + "g22_ := 1: g12 := x:", "must be written g12_"),
        (MAPLE + "g22_ := 1: g22_ := x:", "given twice"),
        (MAPLE + "g22_ := 1(+x):", "operator is missing"),
        (MAPLE + "g22_ := 1: system(`ls`):", "not an assignment"),
        ("Ndim_ := 2: x1_ := x: x2_ := y: bd11_ := 1: bd22_ := 1:", "no inner product"),
        ("Ndim_ := 3: x1_ := x: x2_ := y:", "x3_ is missing"),
    ],
)
def test_faults_are_named(text, cause):
    with pytest.raises(InputError, match=cause):
        from_text(text)


@pytest.mark.parametrize(
    ("content", "cause"),
    [(b"", "empty"), (b"\xef\xbb\xbf \r\n", "empty"), (b"\x89PNG\0", "not text"), (b"# a", "empty")],
)
def test_files_without_a_metric(tmp_path, content, cause):
    (tmp_path / "m").write_bytes(content)
    with pytest.raises(InputError, match=cause):
        load(str(tmp_path / "m"))

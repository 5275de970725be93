import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st

from killing.metrics.grammar import parse_expression
from killing.metrics.loading import load
from reduction.errors import InputError

t, r, x, y, theta, phi, M, a, k = sp.symbols("t r x y theta phi M a k")
f, V = sp.Function("f"), sp.Function("V")
SCHWARZSCHILD = sp.diag(2 * M / r - 1, 1 / (1 - 2 * M / r), r**2, r**2 * sp.sin(theta) ** 2)


@pytest.mark.parametrize(
    "text",
    [
        "-(1-2*M/r)*dt**2 + dr**2/(1-2*M/r) + r**2*dtheta**2 + r**2*sin(theta)**2*dphi**2",
        "ds² = −(1 − 2M/r) dt² + dr²/(1 − 2M/r) + r²(dθ² + sin²θ dφ²)",
        "ds² = −(1 − 2M/r) dt² + dr²/(1 − 2M/r) + r² dΩ²,      (5.1)",
        "ds²=−(1−2M/r)dt²+(1−2M/r)⁻¹dr²+r²dθ²+r²sin²θdϕ²",
        "𝑑𝑠² = –(1 – 2𝑀/𝑟)·𝑑𝑡² + 𝑑𝑟²/(1 – 2𝑀/𝑟) + 𝑟²\u00a0𝑑Ω²",
        r"\mathrm{d}s^2 = -\left(1-\frac{2M}{r}\right)\mathrm{d}t^2 + \left(1-\frac{2M}{r}\right)^{-1}"
        r"\,\mathrm{d}r^2 + r^2\left(\mathrm{d}\theta^2+\sin^2\theta\,\mathrm{d}\varphi^2\right)\,.",
        "\\begin{align}\n ds^{2} &= -\\Big(1-{2M\\over r}\\Big){\\rm d}t^2 \\nonumber\\\\ % time\n"
        " &\\quad + {dr^2 \\over 1-2M/r} + r^2 d\\Omega_2^2, \\label{eq:1}\n\\end{align}",
        r"$$-f\,dt^2+\frac{dr^2}{f}+r^2d\Omega^2,\quad\text{where}\quad f\equiv 1-\tfrac{2M}r$$",
        r"-f(r)dt^2+f^{-1}(r)dr^2+r^2d\Sigma^2, f(r)=1-2M/r, d\Sigma^2=d\theta^2+\sin^2{\theta}d\phi^2",
        "-(1 - 2 M/r) dt^2 + dr^2/(1 - 2 M/r) + r^2 (dtheta^2 + Sin[theta]^2 dphi^2)",
        r"-(1 - 2 M/r) Dt[t]^2 + Dt[r]^2/(1 - 2 M/r) + r^2 (Dt[\[Theta]]^2 + Sin[\[Theta]]^2 Dt[\[Phi]]^2)",
        "-(1-2*M/r)*d[t]^2 + d[r]^2/(1-2*M/r) + r^2*(d[theta]^2 + sin(theta)^2*d[phi]^2);",
        "# Gödel would not mind\nf = 1 - 2.0*M/r\nds^2 = -f*dt^2 + dr^2/f\n  + r^2*dOmega^2\n",
    ],
)
def test_every_spelling_of_schwarzschild(text):
    metric = load(text)
    assert metric.coordinates == (t, r, theta, phi)
    assert metric.components == SCHWARZSCHILD
    assert not [note for note in metric.notes if note.startswith("warning")]


def test_kerr_as_a_textbook_prints_it():
    metric = load(
        r"ds^2 = -\frac{\Delta}{\rho^2}(dt-a\sin^2\theta d\phi)^2 + \frac{\rho^2}{\Delta}dr^2"
        r" + \frac{\sin^2\theta}{\rho^2}[(r^2+a^2)d\phi-adt]^2 + \rho^2d\theta^2,"
        r" \qquad \rho^2 = r^2+a^2\cos^2\theta, \qquad \Delta=r^2-2mr+a^2."
    )
    assert metric.coordinates == (t, r, theta, phi)
    point = {r: 3, theta: sp.pi / 3, a: sp.Rational(2, 7), sp.Symbol("m"): 5}
    assert metric.components.subs(point) == load("kerr").components.subs(point)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("0.5 + 1e-3 + .25", sp.Rational(751, 1000)),
        ("-x^2", -(x**2)),
        ("2^3^2", 512),
        ("x^-2 y", y / x**2),
        ("x/y/r*t", x * t / (y * r)),
        ("1/2 x", x / 2),
        ("r(r - 2M)", r * (r - 2 * M)),
        ("r(r - 2M)^2", r * (r - 2 * M) ** 2),
        ("M(r - 2M)", M * (r - 2 * M)),
        ("2Mr + 2xy", 2 * M * r + 2 * x * y),
        ("1 − kr²", 1 - k * r**2),
        ("eps x + e p s", sp.Symbol("eps") * x + sp.prod(sp.symbols("e p s"))),
        ("2*Mr", 2 * sp.Symbol("Mr")),
        ("Exp[2 k x] + E^(k x) + Pi", sp.exp(2 * k * x) + sp.exp(k * x) + sp.pi),
        ("Log[2, x] + ArcTanh[x]", sp.log(x) / sp.log(2) + sp.atanh(x)),
        ("ln(x) + arctan(x) + log(x, 3)", sp.log(x) + sp.atan(x) + sp.log(x) / sp.log(3)),
        (r"e^{2kx} + e^2", sp.exp(2 * k * x) + sp.Symbol("e") ** 2),
        (r"\sqrt[3]{x}\frac12\sqrt y", sp.cbrt(x) * sp.sqrt(y) / 2),
        (r"\sin 2\theta\cos^2\frac{\phi}{2}", sp.sin(2 * theta) * sp.cos(phi / 2) ** 2),
        (
            r"r_+^2 + r^2_{-} + r_{\rm s}",
            sum(s**n for s, n in zip(sp.symbols("r_plus r_minus r_s"), (2, 2, 1))),
        ),
        ("r₀ + ½ + √(x) + x¹ᐟ³", sp.Symbol("r_0") + sp.S.Half + sp.sqrt(x) + sp.cbrt(x)),
        ("Subscript[r, s] + a[1]", sp.Symbol("r_s") + sp.Symbol("a_1")),
        (r"f^2(t) + \dot f(t) + f''(t)", f(t) ** 2 + f(t).diff(t) + f(t).diff(t, 2)),
        ("diff(V(t, r), t, r$2)", V(t, r).diff(t, r, r)),
        ("D[V[t, r], {r, 2}] + Derivative[1, 0][V][t, r]", V(t, r).diff(r, 2) + V(t, r).diff(t)),
        ("M (f(t) + 7) + √f(t) + √3/2", M * (f(t) + 7) + sp.sqrt(f(t)) + sp.sqrt(3) / 2),
        ("f(t - r,) x", f(t - r) * x),
        ("E*I*Q*S*N*gamma*lambda*pi", sp.pi * sp.prod(sp.symbols("E I Q S N gamma lambda"))),
        ("gamma(t) + beta(t, r)", sp.Function("gamma")(t) + sp.Function("beta")(t, r)),
        ("exp(1) + sqrt(-1)", sp.E + sp.I),
    ],
)
def test_formula(text, value):
    assert parse_expression(text, coordinates=(t, r, x, y, theta, phi)) == value


@pytest.mark.parametrize(
    "value",
    [
        f(t - r).diff(t),
        f(t * r).diff(r, 2),
        V(t, r).diff(t, r, r),
        sp.Integral(1 / f(t), t),
        sp.besselj(0, r),
    ],
    ids=str,
)
def test_what_sympy_prints_is_read_back(value):
    assert parse_expression(str(value)) == value


def test_known_names_keep_the_callers_symbols():
    rho, mass = sp.Symbol(r"\rho", positive=True), sp.Symbol("M", real=True)
    assert parse_expression("M ρ + diff(f, x) + f(y)", [rho, mass, f(x)]) == mass * rho + f(x).diff(x) + f(y)


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ("1/2x", r"a/\(b c\) or \(a/b\) c"),
        ("1/r(r - 2)", r"a/\(b c\)"),
        (r"\sin\theta/2", "put it in brackets"),
        (r"\cos\omega t", "put it in brackets"),
        ("sin θ²", "put it in brackets"),
        ("sin^-1(x)", r"arcsin\(x\) or 1/sin\(x\)"),
        ("asin²θ", r"a sin\(x\) or arcsin"),
        ("2 sin2x", r"sin\(2\*x\) or sin\(x\)\^2"),
        ("e^2x", r"e\^\(2 x\)"),
        ("2 x (1 - kr^2)", "k r for a product, or k_r for one name"),
        ("2k(x^2 - y^2)", r"k\*\(...\) for a product"),
        ("V'(t, r)", r"diff\(f\(t, r\), r\)"),
        ("a² + acos²(θ)", r"a cos\(x\) or arccos"),
        (r"N^\theta", "label as a subscript"),
        ("H^{(0)}(x)", "label as a subscript"),
        ("√2M", "brackets"),
    ],
)
def test_ambiguity_is_refused_with_the_way_out(text, advice):
    with pytest.raises(InputError, match=f"ambiguous.*{advice}"):
        parse_expression(text, coordinates=(t, r, x, y, theta))


_leaves = st.sampled_from(
    [t, r, theta, M, sp.Symbol("r_s"), f(t), sp.pi, *map(sp.Rational, ("2", "7", "3/4"))]
)
_expressions = st.recursive(
    _leaves,
    lambda inner: st.one_of(
        st.builds(sp.Add, inner, inner),
        st.builds(sp.Mul, inner, inner),
        st.builds(lambda p, q: p - q, inner, inner),
        st.builds(sp.Pow, inner, st.sampled_from([2, -1, -2, sp.S.Half, sp.Rational(2, 3), k])),
        st.builds(
            lambda g, p: g(p + r / 9), st.sampled_from([sp.sin, sp.cosh, sp.log, sp.exp, sp.atan]), inner
        ),
    ),
    max_leaves=7,
).filter(lambda e: not e.has(sp.zoo, sp.nan, sp.I, sp.E) and all(abs(n) < 99 for n in e.atoms(sp.Rational)))


def _number(expression):
    point = {s: sp.Rational(3 + n, 11) for n, s in enumerate((t, r, theta, M, k, sp.Symbol("r_s")))}
    return complex(expression.subs(f(t), sp.Rational(5, 13)).evalf(subs=point))


@settings(max_examples=120)
@given(_expressions)
def test_round_trip_through_text_and_latex(expression):
    for text in (str(expression), str(expression).replace("**", "^"), rf"\,{sp.latex(expression)}"):
        back = parse_expression(text, coordinates=(t, r, theta))
        assert back == expression or _number(back) == pytest.approx(_number(expression))


_PIECES = r"""dx dy dx^2 +dy^2 x y d M 2 0 0.5 + - * / ^ ( ) [ ] { } , ; = ' _ $ ² ⁻ ₁ θ √ ½ e E f( f(x) sin
sqrt( exp( log( diff( Subs( Integral( Derivative[ D[ Sin[ \frac \sqrt
\left( \right) \mathrm{d} \dot \over dOmega"""


@settings(max_examples=400)
@given(st.lists(st.sampled_from([*_PIECES.split(), " ", "\n"]), max_size=12))
def test_any_text_gives_a_metric_or_an_input_error(pieces):
    try:
        assert load(f"dx^2 + dy^2*{''.join(pieces)}").components.is_symmetric()
    except InputError as error:
        assert str(error)

import json
import os
import subprocess
import sys
from contextlib import redirect_stderr, redirect_stdout
from io import StringIO

import pytest
import sympy as sp
from hypothesis import example, given, settings
from hypothesis import strategies as st
from notation import EMDEN, a, f, h, t, x, y, y1, y2, y4

from sympy_linearize.cli.main import main
from sympy_linearize.cli.parser import parse_equations

X, theta = sp.Function("x")(t), sp.Function("theta")(t)

READINGS = {
    "y'' + 3*y*y' + y^3 = 0": EMDEN,
    "y''+3yy'=-y**3": EMDEN,
    "y″ + 3·y·y′ + y³": EMDEN,
    "d^2y/dx^2 + 3y dy/dx + y^3": EMDEN,
    "y''(x) + 3y(x)y'(x) + y(x)^3": EMDEN,
    "Eq(Derivative(y(x), (x, 2)) + 3*y(x)*y(x).diff(x), -y(x)**3)": EMDEN,
    "x'' = -2x'^2/x + t": X.diff(t, 2) + 2 * X.diff(t) ** 2 / X - t,
    "theta''(t) + sin theta": theta.diff(t, 2) + sp.sin(theta),
    "y'' + f(x)y' + h(y)y'^2 + f'(x)": y2 + f(x) * y1 + h(y) * y1**2 + f(x).diff(x),
    "y^(4) + e^(2x) y^(2) + sin^2 x": y4 + sp.exp(2 * x) * y**2 + sp.sin(x) ** 2,
    "y'' = 0.3y(1 - y) + a(y + 1) - 1e-3": y2 - 3 * y * (1 - y) / 10 - a * (y + 1) + sp.Rational(1, 1000),
    "-y'' + 2^-1 - y^2^2": -y2 + sp.S.Half - y**4,
    "(y^2)''": (y**2).diff(x, 2),
}


@pytest.mark.parametrize("text", READINGS)
def test_reading(text):
    (found,), _ = parse_equations(text)
    assert sp.expand(found.doit() - READINGS[text]) == 0


def test_declared_names():
    (found,), (func,) = parse_equations("pos'' + pos^2 = time", ["pos(time)"])
    assert found == func.diff(func.args[0], 2) + func**2 - sp.Symbol("time")


@pytest.mark.parametrize(
    ("text", "column"),
    [
        ("y'' + * y", 6),
        ("y'' + (y", 8),
        ("y'' + y $ 2", 8),
        ("y'' + y(x-1)", 6),
        ("y'' = 1/0", 7),
        ("y'' + a'", 7),
    ],
)
def test_error_points_at_the_place(text, column, capsys):
    assert main([text]) == 2
    assert capsys.readouterr().err.splitlines()[-1] == " " * (4 + column) + "^"


def test_input_is_never_executed(tmp_path):
    trace = tmp_path / "trace"
    for text in (f"__import__('pathlib').Path('{trace}').touch()", f"y'' + open('{trace}', 'w')"):
        assert main([text]) == 2
    assert not trace.exists()


@pytest.mark.parametrize(
    "text",
    [
        "y'' + 9^9^9^9",
        "y'' + e^e^e^e^e^9",
        "y'' + sin(exp(exp(99)))",
        "(" * 10000 + "y''" + ")" * 10000,
        "y" + "'" * 5000,
        "y'' + (x+y+1)^100000",
        "y'' + 1e999999999",
        "y'' + " + "sin " * 5000 + "y",
        "(y)" + ".diff(x)" * 5000,
    ],
    ids=lambda text: text[:20],
)
def test_beyond_the_limits(text, capsys):
    assert main([text]) == 4
    assert "beyond the limit" in capsys.readouterr().err


PIECES = [
    *"yxtafguIEeD'()[]{}^*+-/=,;.|$% 012d_²⁽⁾′−∂√½ẍ\ud800",
    *["''", "99", "0.5", "sin", "exp", "log", "sqrt", "diff", "dy/dx", "d/dx", "pi", "Eq", "u_x", "nan", "oo", "(x)"],
    *[r"\frac", r"\dot", r"\left", r"\right", r"\partial", "[x]", "==", "D@@", "besselj", "mass", ".diff", "^(4)"],
]
TEXTS = st.one_of(st.lists(st.sampled_from(PIECES), max_size=12).map("".join), st.text(max_size=12))


@settings(max_examples=100 * settings().max_examples)
@example("y'' + ", "y^nan", "")
@given(st.sampled_from(["", "y'' + ", "u_t = "]), TEXTS, st.one_of(st.just(""), st.just(""), TEXTS))
def test_any_text_gives_a_result_or_an_error(start, text, data):
    output, errors = StringIO(), StringIO()
    with redirect_stdout(output), redirect_stderr(errors):
        status = main([f" {start}{text}", f"--ics={data}", "--seconds=5"])
    assert status in (0, 1, 3) or errors.getvalue().startswith("error: ")
    assert output.getvalue().startswith("Equation:") or (status in (2, 4) and not output.getvalue())


@pytest.mark.parametrize(
    ("arguments", "status"),
    [(["y'' + y^2", "--ics", "y(0"], 2), (["y'' + y^2", "--conditions=a"], 2), (["y + x"], 2), (["y'' + sin(y'')"], 3)],
    ids=str,
)
def test_the_equation_comes_first_whatever_follows(arguments, status, capsys):
    assert main(arguments) == status
    assert capsys.readouterr().out.startswith("Equation:")


def test_the_reading_is_shown(capsys):
    assert main(["I x'' + E x'^2", "--ics", "x(0) = e, x'(0) = 1"]) == 0
    assert capsys.readouterr().out.splitlines()[:4] == [
        "Equation:        E*x'**2 + I*x'' = 0",
        "Unknowns:        x(t)",
        "Data:            x(0) = exp(1)",
        "                 x'(0) = 1",
    ]
    assert main(["I y'' + y'^2", "--param", "I", "--json"]) == 0
    assert sp.Symbol("I") in sp.sympify(json.loads(capsys.readouterr().out)["equation"]).free_symbols


def test_a_terminal_without_greek():
    environment = {**os.environ, "PYTHONIOENCODING": "ascii"}
    done = subprocess.run(
        [sys.executable, "-m", "sympy_linearize", "y'' = ω y'^2"], env=environment, capture_output=True
    )
    assert done.returncode == 0 and rb"\u03c9" in done.stdout


@pytest.mark.parametrize(
    ("arguments", "status", "shown"),
    [
        (["y'' + 3yy' + y^3"], 0, "y = (C1 + 2*x)/(C1*x + C2 + x**2)"),
        (["-y y'' = y'^2", "--ics", "y(0) = -2, y'(0) = 1"], 0, "y = -sqrt(4 - 4*x)"),
        (["y y'' + y'^2", "--ics", "y(0) = 0, y'(0) = 1"], 2, "no solution meets"),
        (["(1 + y'^2)y''' = 3y'y''^2"], 0, "yes, by a contact transformation"),
        (["(1 + y'^2)y''' = 3y'y''^2", "--kind", "point"], 1, "no"),
        (["y y'' + y'^2", "--latex"], 0, r"\sqrt{C_{1} + C_{2} x}"),
        (["y''^2 = y'^6"], 0, "y'' = -y'**3"),
        (["x^5 y'' + 2x^4 y' = 6x y^2 + 1"], 1, "Painlevé I"),
        (["2y y'' - 3y'^2 + f(x)y^2"], 3, "u = 1/sqrt(y)"),
        (["y'' + a y y' + b y^3", "--conditions", "a,b"], 0, "9*b = 0"),
        (["y'' + h(y)y' + y^3", "--conditions", "h"], 0, "h(y) - 3*y = 0"),
        (["u_t = u_xx + u_x^2"], 0, "w = exp(u)"),
        (["y'' + sin(exp(exp(99)x))y^2"], 1, "Equivalent to:   undecided"),
        (["y'' = 2yy'"], 1, "Method:          lie_reducible\nSolution:        y = C1*tan(C1*x + C2)"),
        (["y'' = 2yy'", "--solve", "--ics", "y(0) = 0, y'(0) = 1"], 0, "y = tan(x)"),
        (["y'' = 2yy'", "--solve", "--ics", "y(0) = 0, y'(0) = 1, y''(0) = 1"], 2, "no solution meets"),
        (["2y y'' + y'^2 + 1", "--solve", "--json"], 0, '"method": "lie_reducible"'),
        (["y''^3 + x y'' = y'", "--solve"], 0, "y = C1**3*x + C1*x**2/2 + C2"),
        (["y''^3 + x y'' = y'"], 3, "y = C1**3*x + C1*x**2/2 + C2"),
        (["y'' + 3yy' + y^3", "--solve"], 0, "yes, by a point transformation"),
        (["y''' + y y''", "--solve"], 3, "Reduced to:      u'(t) = "),
        (["y'' = 6y^2 + x", "--solve"], 3, "Painlevé I"),
        (
            ["y' = x^2/(1 - y^2)"],
            0,
            "Method:          first_order_closed_form\nSolution:        y**3 - 3*y = C1 - x**3",
        ),
        (["y = x y' + y'^2", "--solve"], 0, "Singular:        y = -x**2/4"),
        (["y' = y^2 - 4", "--ics", "y(0) = 0"], 0, "y = -2*tanh(2*x)"),
        (["y' = y^3 + x", "--solve"], 3, "no closed form"),
        (["y + x"], 2, "not a differential equation"),
    ],
    ids=str,
)
def test_report(arguments, status, shown, capsys):
    assert main(arguments) == status
    assert shown in "".join(capsys.readouterr())


def test_a_long_input_is_refused_and_not_cut_short(monkeypatch, capsys):
    monkeypatch.setattr(sys, "stdin", StringIO("y'' + y'^2" + " " * 100_000 + "+ y^3"))
    assert main(["-"]) == 2
    assert "longer than" in capsys.readouterr().err


def test_json_from_a_new_process():
    done = subprocess.run(
        [sys.executable, "-m", "sympy_linearize", "--json", "-"],
        input="y y'' = y'^2\n",
        capture_output=True,
        text=True,
        check=True,
    )
    report = json.loads(done.stdout)
    assert report["linearizable"] is True and report["map"] == {"t": "x", "u": "log(y(x))"}
    assert report["solution"] == ["Eq(y(x), C1*exp(C2*x))"] and not done.stderr


def test_data_at_infinity(capsys):
    assert main(["y y'' + y'^2 = 2y^2", "--ics", "y(0) = 1, y(oo) = 0"]) == 0
    assert "y = exp(-x)" in capsys.readouterr().out


@pytest.mark.parametrize("options", [[], ["--solve"]])
def test_a_painleve_equation_is_named_with_its_map(options, capsys):
    assert main(["y'' + 2y^3 - x y/3", *options]) == (3 if options else 1)
    text = "".join(capsys.readouterr())
    assert "u = 3**(1/3)*I*y" in text and "the equation is Painlevé II, by the map given" in text


def test_the_relation_of_ince_xxxiv(capsys):
    main(["2y y'' = y'^2 + 8y^3 - 2x y^2 - 1", "--json"])
    report = json.loads(capsys.readouterr().out)
    assert (report["equivalent_to"], report["related_to"]) == ("Ince XXXIV", "Painlevé II")
    assert report["relation"].keys() == {"u", "v"}


def test_a_system_with_data(capsys):
    assert main(["p' = 1 + p^2; q' = p q", "--ics", "p(0) = 0, q(0) = 1"]) == 0
    assert "q = 1/cos(x)" in capsys.readouterr().out
    assert main(["p' = q; q' = 6p^2 + x", "--solve"]) == 3
    assert main(["u_t = u_xx", "--ics", "u(0) = 1"]) == 2

import dataclasses
import doctest
import gc
import itertools
import math
import operator
import os
import pickle
import signal
import subprocess
import sys
import threading
import time
import warnings
from fractions import Fraction
from pathlib import Path

import pytest

import knap
from knap.calculator import calculator

# A count of far too many subsets, which are found one by one.
ENDLESS = "count " + " ".join(f"a^({3**i % 1009 + 10**6} x{i})" for i in range(60))
ENDLESS += " = a^30015000 where " + ", ".join(f"x{i} <= 1" for i in range(60))


@pytest.fixture
def session():
    with knap.Session() as opened:
        opened.run("group F = free(a, b)")
        yield opened


def is_running(pid):
    state = subprocess.run(
        ["ps", "-o", "stat=", "-p", str(pid)], capture_output=True, text=True, check=False
    )
    return state.stdout.strip()[:1] not in ("", "Z")


def test_answers_are_typed(session):
    solved, refuted, order, count, check, word, matrix = session.run(
        "solve a^x = a^(10^5000); solve a^x = b; order a; count a^x a^y = a^9; check a = b\n"
        "reduce a b b; group G = matrices(t = [[1, 1/2], [0, 1]]); matrix t^-3"
    )
    assert solved.solution == {"x": 10**5000} and solved
    assert refuted.solution is None and not refuted
    assert (order.value, count.value, check.value, word.word) == (math.inf, 10, False, "a b^2")
    assert matrix.matrix == [[1, Fraction(-3, 2)], [0, 1]]
    with pytest.raises(AttributeError):
        _ = order.solution


@pytest.mark.parametrize(
    "problem, holds",
    [
        ("a^x a^y = a^6", lambda x, y: x + y == 6 and min(x, y) >= 0),
        (
            "[a^x, b^y] = 1 where x != 2, x < 4, y < 5",
            lambda x, y: x * y == 0 and 0 <= y < 5 and x in (0, 1, 3),
        ),
        ("a^(2x) = a^(3y + 1) over Z", lambda x, y: 2 * x == 3 * y + 1),
        ("a^x b^y = a^2 b", lambda x, y: (x, y) == (2, 1)),
        ("a^x b^y = b a", lambda x, y: False),
    ],
)
def test_families_hold_and_list_their_points(session, problem, holds):
    families = session.run(f"solutions {problem}")[0].families
    grid = list(itertools.product(range(-3, 8), repeat=2))
    assert [point in families for point in grid] == [holds(*point) for point in grid]
    listed = [(point["x"], point["y"]) for point in itertools.islice(families.points(), 50)]
    assert len(set(listed)) == len(listed) and all(holds(*point) for point in listed)
    assert set(listed) >= {point for point in grid if holds(*point)}
    assert families.is_finite() == (len(listed) < 50)


def test_an_error_has_its_diagnostic_and_keeps_the_session(session):
    with pytest.raises(knap.ScriptError, match="no generator named c") as caught:
        session.run("let w = a b\nreduce w\nreduce c")
    assert (caught.value.line, caught.value.answers[0].word) == (3, "a b")
    for text in ["reduce (a", ":quit", "reduce a \ud800", "\0"]:
        with pytest.raises(knap.ScriptError):
            session.run(text)
    with pytest.warns(UserWarning, match="over Z"):
        assert not session.run("solve w^x = w^-1")[0]


def test_unknown_is_not_no():
    with knap.Session(timeout=0.05) as session:
        (answer,) = session.run(f"group F = free(a)\n{ENDLESS}")
    for ask in bool, lambda answer: answer.value:
        with pytest.raises(knap.Unknown, match="timeout"):
            ask(answer)


def test_keyboard_interrupt_stops_the_query_and_keeps_the_definitions(session):
    threading.Timer(0.3, signal.pthread_kill, [threading.get_ident(), signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        session.run(f"let w = a b\n{ENDLESS}\nlet w = b")
    assert session.run("reduce w")[0].word == "a b"


def test_a_dead_program_is_a_clear_error(session, monkeypatch):
    os.kill(session._process.pid, signal.SIGKILL)
    with pytest.raises(knap.ProcessError, match="signal 9"):
        session.run("reduce a")
    with pytest.raises(knap.ProcessError, match="ended"):
        session.run("reduce a")
    with pytest.raises(knap.ProcessError, match="expected a size"):
        knap.Session(memory="much")
    monkeypatch.setenv("KNAP", "/no/such/program")
    with pytest.raises(knap.ProcessError, match="cannot start"):
        knap.Session()


def test_no_program_is_left_behind():
    pid = knap.Session()._process.pid
    gc.collect()
    assert not is_running(pid)
    script = f"import knap; s = knap.Session(); print(s._process.pid, flush=True); s.run('group F = free(a); {ENDLESS}')"
    with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE) as parent:
        pid = int(parent.stdout.readline())
        assert is_running(pid)
        parent.kill()
    for _ in range(200):
        if is_running(pid):
            time.sleep(0.05)
    assert not is_running(pid)


def test_the_manual_and_the_docstring():
    page = (Path(__file__).parents[3] / "docs/clients.md").read_text()
    blocks = [block.split("```")[0] for block in page.split("```pycon\n")[1:]]
    manual = doctest.DocTestParser().get_doctest("\n".join(blocks), {}, "clients", None, 0)
    for results in doctest.DocTestRunner().run(manual), doctest.testmod(knap):
        assert results.attempted and not results.failed


def test_only_text_is_a_script(session):
    for script in Path("a.kn"), b"reduce a", None:
        with pytest.raises(TypeError, match="load"):
            session.run(script)
    assert session.run("reduce a")[0].word == "a"


def test_errors_and_answers_cross_to_another_process(session):
    with pytest.raises(knap.ScriptError) as caught:
        session.run("solutions a^x = a^y; reduce c")
    errors = [caught.value, knap.Unknown("timeout"), knap.Unbounded({"x": 1})]
    copies = pickle.loads(pickle.dumps(errors))
    assert [(type(error), str(error)) for error in copies] == [
        (type(error), str(error)) for error in errors
    ]
    assert (copies[0].line, copies[1].reason, copies[2].point) == (1, "timeout", {"x": 1})
    assert (3, 3) in pickle.loads(pickle.dumps(copies[0].answers[0].families))


def test_points_go_on(session):
    line = session.run("solutions a^x = a^y over Z")[0].families
    assert len({point["x"] for point in itertools.islice(line.points(), 140_000)}) == 140_000
    product = " ".join(f"a^x{i}" for i in range(12))
    wide = session.run(f"solutions {product} = a^5 over Z")[0].families
    listed = [tuple(point.values()) for point in itertools.islice(wide.points(), 5_000)]
    assert len(set(listed)) == 5_000 and all(sum(point) == 5 for point in listed)
    far = session.run("solutions a^x a^y = a^(10^30) where x <= 2")[0].families
    assert sorted(point["x"] for point in far.points()) == [0, 1, 2]


def test_the_second_program_has_the_timeout_and_comes_back():
    weights = {f"x{i}": 3**i % 1009 + 10**6 for i in range(60)}
    units = tuple(tuple(int(i == j) for j in range(60)) for i in range(60))
    conditions = [knap.Condition({x: 1}, 0, 1) for x in weights]
    with knap.Session(timeout=0.2) as session:
        families = session.run("group F = free(a); solutions a^x = a^y")[0].families
    hard = dataclasses.replace(
        families,
        unknowns=tuple(weights),
        families=(knap.Family((0,) * 60, units),),
        conditions=(*conditions, knap.Condition(weights, 30015000, 30015000)),
    )
    with pytest.raises(knap.Unknown, match="timeout"):
        hard.is_finite()
    os.kill(calculator(session._flags)._process.pid, signal.SIGKILL)
    assert (2, 2) in families


def test_a_warning_comes_each_time(session):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("default")
        for _ in range(3):
            session.run("solve a^x = a^-1")
    assert [warning.filename for warning in caught] == [__file__] * 3


def test_an_answer_on_trust_says_so(session):
    with pytest.warns(UserWarning, match="could not be checked|presentation"):
        (answer,) = session.run(
            "group S = subgroup(raag { a - b, c }) { p = a, q = b^2, r = c^2 }\n"
            "group V = extension(S, s) { s^2, p^s = p, q^s = q, r^s = r }; order s"
        )
    assert answer.unchecked and "unchecked" in repr(answer) and "unchecked" in answer._repr_latex_()


def test_files_follow_the_working_directory(session, tmp_path, monkeypatch):
    (tmp_path / "w.kn").write_text("let w = a b")
    monkeypatch.chdir(tmp_path)
    session.run('load "w.kn"; draw w to "w.svg"')
    assert (tmp_path / "w.svg").exists()


def test_objectives(session):
    best, up, down, none, plain = session.run(
        "solve a^x = a^(2y + 1) minimize x + 5; solve a^x = a^y maximize x\n"
        "solve a^x = a^y minimize -x; solve a^x = b minimize x; solve a^x = a"
    )
    assert [answer.objective for answer in (best, up, down, none)] == [6, math.inf, -math.inf, None]
    assert best.solution == {"x": 1, "y": 0} and not hasattr(plain, "objective")
    with pytest.raises(knap.Unbounded) as caught:
        _ = up.solution
    assert caught.value.point["x"] == caught.value.point["y"]


def test_closing_from_another_thread(session):
    threading.Timer(0.2, session.close).start()
    with pytest.raises(knap.ProcessError, match="closed"):
        session.run(ENDLESS)


def test_a_proof_is_written_for_the_checker_beside_the_program(tmp_path):
    checker = Path(knap.process.find_program()).with_name("knap-check")
    with knap.Session() as session:
        refuted, listed, solved, unproved = session.run(f"""group F = free(a, b)
            prove solve a^x b^y = [a, b] over Z
            prove solutions a^x = a^(2y) to "{tmp_path / "all.proof"}"
            prove solve a^x = a
            group B = braid(4)
            prove solutions [s1^x, s2^y] = 1""")
    assert refuted.solution is None and refuted.checked
    assert sorted(map(sorted, refuted.quotient.values())) == [[1, 2, 3]] * 2
    assert {"x": 4, "y": 2} in listed.families and listed.checked
    assert subprocess.run([checker, listed.fields["file"]], check=False).returncode == 0
    assert solved.solution == {"x": 1} and not solved.checked
    with pytest.raises(knap.Unknown, match="no proof"):
        bool(unproved)


def test_sets_combine_as_their_points_do(session):
    first, second, same, none = (
        answer.families
        for answer in session.run(
            """group F = free(a, b)
            solutions a^x = a^(2y) where x <= 12
            solutions y <= 6 and x <= 12 and (x != y mod 3 or x = 0)
            solutions exists z: y = z and x = 2z and z < 7
            solutions x + y < 0 over N"""
        )
    )
    ours = {(x, y) for x in range(13) for y in range(7) if x == 2 * y}
    theirs = {(x, y) for x in range(13) for y in range(7) if (x - y) % 3 or x == 0}
    for operation in (operator.and_, operator.or_, operator.sub, operator.xor):
        points = [(point["x"], point["y"]) for point in operation(first, second).points()]
        assert sorted(points) == sorted(operation(ours, theirs))
    assert first == same and hash(first) == hash(same) and first != second
    assert none < first & second < first <= same and first >= none and not first <= second
    assert {"x": 1, "y": 0} in second and {"x": 1, "y": 1} not in second and second.is_finite()
    other = session.run("solutions z > 0")[0].families
    assert other != first and first != 3
    with pytest.raises(ValueError, match="other unknowns"):
        first & other


def test_a_parabola_comes_with_its_equation(session):
    sympy = pytest.importorskip("sympy")
    session.run("group H = <a, b, c | [a, b] = c, [a, c], [b, c]>")
    (answer,) = session.run("solutions [a^x, b^x] = c^y")
    x, y = sympy.symbols("x y")
    assert answer.status == "unknown"
    assert [sympy.sympify(text) for text in answer.system] == [sympy.Eq(y, x**2)]

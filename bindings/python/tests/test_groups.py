"""Each library multiplies the solution out again itself."""

import math
from fractions import Fraction

import flint
import pytest
import sympy
from passagemath_groups import (
    GF,
    QQ,
    ZZ,
    CoxeterGroup,
    FreeGroup,
    MatrixGroup,
    PermutationGroup,
    RightAngledArtinGroup,
    matrix,
)
from sage.combinat.colored_permutations import ColoredPermutations, SignedPermutations
from sage.combinat.permutation import Permutations
from sage.graphs.graph import Graph
from sage.groups.braid import BraidGroup
from sage.rings.finite_rings.integer_mod_ring import Zmod
from sage.rings.number_field.number_field import CyclotomicField, QuadraticField
from sage.rings.universal_cyclotomic_field import E
from sympy import combinatorics
from sympy.combinatorics.fp_groups import FpGroup
from sympy.combinatorics.free_groups import free_group
from sympy.polys.matrices import DomainMatrix

import knap

HOSTILE = ["and", "f.1", 'a; load "x"', "g1", "<b>$\\x"]


def solved(group, u, v):
    """Solves u^x v^y = u^2 v^3, and gives both sides."""
    with knap.Session() as session:
        ours = session.group(group)
        target = u**2 * v**3
        (answer,) = session.run(f"solve {ours.word(u)}^x {ours.word(v)}^y = {ours.word(target)}")
    return u ** answer.solution["x"] * v ** answer.solution["y"], target


def sympy_cases():
    free, a, b = free_group("a, b")
    yield free, a * b, b**-1 * a
    hostile, *letters = free_group([sympy.Symbol(name) for name in HOSTILE])
    yield hostile, letters[0] * letters[1] * letters[3], letters[2] ** -1 * letters[4]
    for group in combinatorics.SymmetricGroup(6), combinatorics.AlternatingGroup(13):
        p, q = group.generators
        yield group, p * q * q, q * p
    u, v = sympy.Matrix([[1, sympy.Rational(1, 2)], [0, 1]]), sympy.Matrix([[-1, 0], [0, 1]])
    yield [u, v], u, v * u


def sage_cases():
    free = FreeGroup("a, b")
    a, b = free.gens()
    yield free, a * b, b**-1 * a
    finite = free / [a**2, b**3, (a * b) ** 5]
    yield finite, finite(a * b), finite(b)
    labelled = PermutationGroup([[("p", "q", "r", "s", "t")], [("p", "q")]], domain=list("pqrst"))
    yield labelled, labelled.gen(0) * labelled.gen(1), labelled.gen(1)
    sanov = MatrixGroup([matrix(ZZ, [[1, 2], [0, 1]]), matrix(ZZ, [[1, 0], [2, 1]])])
    yield sanov, sanov.gen(0) * sanov.gen(1), sanov.gen(1)
    turn = MatrixGroup([matrix(QQ, [[0, -2], [QQ(1) / 2, 0]])])
    yield turn, turn.gen(0), turn.gen(0) ** 2
    for group in CoxeterGroup(["A", 2, 1]), CoxeterGroup([[1, 3, -1], [3, 1, 2], [-1, 2, 1]]):
        r, s, t = group.simple_reflections()
        yield group, r * s * t, s * r * t * r
    path = RightAngledArtinGroup(Graph([(0, 1), (1, 2)]))
    yield path, path.gen(0) * path.gen(1), path.gen(2) ** -1 * path.gen(1)


@pytest.mark.parametrize("group, u, v", [*sympy_cases(), *sage_cases()])
def test_a_solution_holds_in_the_library(group, u, v):
    found, target = solved(group, u, v)
    assert found == target


def test_sympy_relators_arrive():
    free, a, b = free_group("a, b")
    group = FpGroup(free, [a**2, b**3, (a * b) ** 4])
    with knap.Session() as session:
        session.group(group, "S")
        assert session.run("order S")[0].value == group.order() == 24
        trivial = session.run("group T = subgroup(S) { one = 1 }; index T; use S")
        assert trivial[0].value == 24


def test_the_same_generators_commute_as_in_sage():
    group = RightAngledArtinGroup(Graph([(0, 1), (1, 2), (2, 3)]))
    with knap.Session() as session:
        ours = session.group(group)
        pairs = [(u, v) for u in group.gens() for v in group.gens()]
        checks = [
            bool(session.run(f"check [{ours.word(u)}, {ours.word(v)}] = 1")[0]) for u, v in pairs
        ]
        assert checks == [u * v == v * u for u, v in pairs] and not all(checks)
        assert session.run(f"length {ours.word(group.gen(0) ** 3)}")[0].value == 3


def test_foreign_names_stay_names():
    group, *_ = free_group([sympy.Symbol(name) for name in HOSTILE])
    with knap.Session() as session:
        assert session.group(group).generators == ["g2", "g3", "g4", "g1", "g5"]
        with pytest.raises(ValueError):
            session.group(group, 'G = free(a); load "x"; group H')


def test_what_would_be_misread_is_refused():
    with knap.Session() as session:
        for group in (
            [matrix(GF(4), [[1, 1], [0, 1]])],
            [sympy.Matrix([[sympy.pi]])],
            [sympy.Matrix([[sympy.Symbol("i")]])],
            [sympy.Matrix([[sympy.cbrt(2)]])],
            [[[0.5]]],
            [[["1); #"]]],
            "F",
        ):
            with pytest.raises(TypeError):
                session.group(group)
        even = session.group(combinatorics.AlternatingGroup(5))
        with pytest.raises(ValueError):
            even.word(combinatorics.Permutation(4)(0, 1))
        with pytest.raises(ValueError):
            session.group(free_group("a")[0]).word(free_group("b, a")[2])


def test_an_element_is_never_read_in_another_group():
    cycle = combinatorics.Permutation(0, 1, 2)
    free, a, _ = free_group("a, b")
    with knap.Session() as session:
        first = session.group(combinatorics.SymmetricGroup(3), "S")
        early = first.word(cycle)
        second = session.group(combinatorics.SymmetricGroup(7))
        assert (first.generators, second.generators) == (["g1", "g2"], ["g3", "g4"])
        with pytest.raises(knap.ScriptError, match="use"):
            session.run(f"order {early}")
        assert session.run(f"use S; order {first.word(cycle)}")[0].value == 3
        assert session.group(combinatorics.SymmetricGroup(3)).generators == first.generators

        infinite = session.group(free, "F")
        finite = session.group(FpGroup(free, [a**2]))
        assert [answer.value for answer in session.run(f"order a; order {finite.word(a)}")] == [
            2,
            2,
        ]
        with pytest.raises(knap.ScriptError, match="another group"):
            session.run(f"order {infinite.word(a)}")
        assert session.run(f"use F; order {infinite.word(a)}")[0].value == math.inf


def test_lists_of_permutations_and_huge_entries():
    u, v = combinatorics.Permutation(8)(0, 1, 2), combinatorics.Permutation(*range(9))
    p, q = PermutationGroup([[(1, 2, 3, 4)], [(4, 5)]]).gens()
    for group, x, y in ([u, v], u * v, v), ([p, q], p, p * q):
        found, target = solved(group, x, y)
        assert found == target
    huge = 10**5000 + 1
    with knap.Session() as session:
        for entry in (
            huge,
            sympy.Integer(huge),
            Fraction(huge, 3),
            sympy.Rational(3, huge),
            ZZ(huge),
        ):
            ours = session.group([[[1, entry], [0, 1]]])
            (answer,) = session.run(
                f"solve {ours.generators[0]}^x = {ours.word([[1, 2 * entry], [0, 1]])}"
            )
            assert answer.solution == {"x": 2}
        for group in [[1, 0, 2], [0, 2, 1]], [u, [[1]]], [3]:
            with pytest.raises(TypeError, match="permutation"):
                session.group(group)


def test_braids_and_matrices_with_roots():
    braids = BraidGroup(5)
    root, zeta = QuadraticField(5).gen(), CyclotomicField(5).gen()
    for group, u, v in [
        (braids, braids([1, 2, -3]), braids([4, 3, 3])),
        (None, matrix([[1, root], [0, 1]]), matrix([[1, 0], [(1 + root) / 2, 1]])),
        (None, matrix([[zeta, 1], [0, 1]]), matrix([[1, 0], [zeta**3, 2]])),
        (None, matrix([[E(3), 1], [0, 1]]), matrix([[1, 0], [E(4), 1]])),
        (None, matrix(GF(101), [[2, 1], [0, 1]]), matrix(GF(101), [[0, 1], [1, 5]])),
        (None, matrix(Zmod(10), [[1, 1], [1, 0]]), matrix(Zmod(10), [[3, 0], [0, 1]])),
    ]:
        left, right = solved(group or [u, v], u, v)
        assert left == right


def test_each_library_means_the_same_roots():
    zeta, root = CyclotomicField(5).gen(), QuadraticField(-3).gen()
    pairs = [
        (1 + 2 * zeta + 2 * zeta**4, sympy.sqrt(5)),
        (-QuadraticField(5, embedding=QQ(-11) / 5).gen(), 2 * sympy.GoldenRatio - 1),
        (root, sympy.sqrt(3) * sympy.I),
        (E(7), sympy.exp(2 * sympy.pi * sympy.I / 7)),
        (E(14), sympy.cos(sympy.pi / 7) + sympy.I * sympy.sin(sympy.pi / 7)),
        (E(6), sympy.Integer(-1) ** sympy.Rational(1, 3)),
    ]
    with knap.Session() as session:
        group = session.group([sympy.Matrix([[2]])])
        for theirs, other in pairs:
            words = group.word(matrix([[theirs]])), group.word(sympy.Matrix([[other]]))
            assert session.run("check {} = {}".format(*words))[0].value
        assert session.run(f"matrix {words[0]}")[0].matrix == [["1 + E(3)"]]


def test_an_unknown_answer_has_what_was_found():
    with knap.Session() as session:
        (answer,) = session.run(
            "group G = matrices(a = [1, 1; 0, 1], t = [2, 0; 0, 1]); solutions t^x a t^-x = a^y"
        )
        assert {"x": 5, "y": 32} in answer.found
        with pytest.raises(knap.Unknown):
            assert answer.families


def test_no_definition_captures_what_the_client_writes():
    turn = sympy.Matrix([[1, -1], [1, 1]]) * sympy.I / sympy.sqrt(2)
    with knap.Session() as session:
        session.run("group F = free(z); int E = 3; int sqrt = 3; int i = 2; int I = 2; int g1 = 5")
        for element, order in (turn, 8), (matrix([[E(5)]]), 5), (matrix([[E(12) ** 8]]), 3):
            for _ in range(2):
                group = session.group([element])
                script = f"order {group.word(element)}; order {group.generators[0]}"
                assert [answer.value for answer in session.run(script)] == [order, order]
                session.run("group _group1 = free(z); group _group2 = F; group _group3 = F")


def test_residues_of_sympy_and_flint():
    def shear(ring):
        return [[ring(1), ring(1)], [ring(0), ring(1)]]

    for element, order in [
        (shear(sympy.GF(5)), 5),
        (shear(sympy.GF(6)), 6),
        (DomainMatrix(shear(sympy.GF(7)), (2, 2), sympy.GF(7)), 7),
        (flint.nmod_mat(shear(int), 5), 5),
        (flint.fmpz_mod_mat(shear(int), flint.fmpz_mod_ctx(9)), 9),
        ([[1, GF(11)(1)], [0, 1]], 11),
        (flint.fmpq_mat(shear(int)), math.inf),
    ]:
        with knap.Session() as session:
            group = session.group([element])
            assert session.run(f"order {group.word(element)}")[0].value == order
    with knap.Session() as session:
        with pytest.raises(TypeError):
            session.group([shear(flint.fq_default_ctx(5, 2))])
        with pytest.raises(ValueError, match="characteristics"):
            session.group([shear(sympy.GF(5)), shear(sympy.GF(7))])


def test_only_coxeter_groups_are_taken_for_such():
    with knap.Session() as session:
        with pytest.raises(TypeError):
            session.group(ColoredPermutations(4, 3))
        for theirs in Permutations(4), SignedPermutations(3):
            ours = session.group(theirs)
            assert session.run("order G")[0].value == theirs.cardinality()
            for p, q in zip(list(theirs)[3::5], list(theirs)[7::3], strict=False):
                check = f"check {ours.word(p)} {ours.word(q)} = {ours.word(p * q)}"
                assert session.run(check)[0].value


def test_permutations_from_right_to_left_are_refused():
    elements = [Permutations()([2, 1, 3]), Permutations()([1, 3, 2])]
    Permutations.options.mult = "r2l"
    try:
        with knap.Session() as session, pytest.raises(TypeError, match="left to right"):
            session.group(elements)
    finally:
        Permutations.options.mult = "l2r"

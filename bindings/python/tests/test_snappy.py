"""Manifolds of real SnapPy. It cannot share an environment with Sage, so this file has its own."""

import random

import pytest
import snappy

import knap

NAMES = ["m004", "m003(-3, 1)", "m129", "m129(5, 1)(0, 0)", "L6a4", "K12n242", "L14n13364", "v3539"]


def is_identity(matrix):
    rest = [matrix[0, 1], matrix[1, 0], matrix[0, 0] - matrix[1, 1]]
    return all(abs(entry) < 1e-20 for entry in rest)


@pytest.mark.parametrize("name", NAMES)
def test_its_relators_and_cusps(name):
    manifold = snappy.Manifold(name)
    theirs = manifold.fundamental_group()
    with knap.Session() as session:
        ours = session.group(manifold)
        assert ours.generators == theirs.generators()
        for relator in theirs.relators() + theirs.relators(as_int_list=True):
            assert session.run(f"check {ours.word(relator)} = 1")[0].value
        for cusp, curves in zip(manifold.cusp_info(), theirs.peripheral_curves(), strict=True):
            meridian, longitude = map(ours.word, curves)
            [answer] = session.run(f"solutions {meridian}^x {longitude}^y = 1 over Z")
            p, q = map(int, cusp["filling"])
            box = [(x, y) for x in range(-6, 7) for y in range(-6, 7)]
            found = {(x, y) for x, y in box if {"x": x, "y": y} in answer.families}
            assert found == {(k * p, k * q) for k in range(-6, 7)} & set(box)


@pytest.mark.parametrize("name", ["m003(-3, 1)", "m015(5, 1)", "m009"])
def test_equations_against_its_holonomy(name):
    rng = random.Random(name)
    holonomy = snappy.ManifoldHP(name).fundamental_group()
    relator = holonomy.relators()[0]
    with knap.Session() as session:
        ours = session.group(snappy.ManifoldHP(name))
        for _ in range(10):
            bases = ["".join(rng.choices("abAB", k=rng.randint(1, 3))) for _ in range(3)]
            planted = relator + "".join(base * rng.randrange(4) for base in bases)
            left = " ".join(f"{ours.word(base)}^{x}" for base, x in zip(bases, "xyz", strict=True))
            [answer] = session.run(f"solutions {left} = {ours.word(planted)}")
            for k in range(64):
                point = k // 16, k // 4 % 4, k % 4
                word = "".join(base * n for base, n in zip(bases, point, strict=True))
                holds = is_identity(holonomy.SL2C(word + planted[::-1].swapcase()))
                assert (dict(zip("xyz", point, strict=True)) in answer.families) == holds


def test_many_generators_before_simplifying():
    manifold = snappy.Manifold("L6a4").covers(4, cover_type="cyclic")[0]
    with knap.Session() as session:
        ours = session.group(manifold)
        relator = manifold.fundamental_group().relators()[0]
        assert session.run(f"check {ours.word(relator)} = 1")[0].value
        assert not session.run(f"check {ours.word(relator[1:])} = 1")[0].value


def test_what_is_refused():
    with knap.Session() as session:
        with pytest.raises(knap.ScriptError, match="not geometric"):
            session.group(snappy.Manifold("3_1"))
        with pytest.raises(knap.ScriptError, match="orbifolds"):
            session.group(snappy.Manifold("m004(6, 0)"))
        with pytest.raises(ValueError, match="not a word in the generators"):
            session.group(snappy.Manifold("m004")).word("abz")


@pytest.mark.parametrize("name", ["m004", "m003(-3, 1)", "m129", "K12n242"])
def test_the_file_and_the_object_answer_alike(name, tmp_path):
    manifold = snappy.Manifold(name)
    manifold.save(str(tmp_path / "M.tri"))
    script = "order G; group H = subgroup(G) { p = a^2, q = b }; use G; prove check a b = b a"
    with knap.Session(timeout=60) as session:
        from_file = session.run(f'group G = manifold("{tmp_path / "M.tri"}"); {script}')
        for given in manifold, snappy.Triangulation(name):
            session.group(given)
            answers = session.run(script)
            assert [x.value for x in answers] == [x.value for x in from_file]
            assert answers[1].checked and from_file[1].checked


def test_conjugacy_and_a_fundamental_group():
    manifold = snappy.Manifold("m004")
    with knap.Session(timeout=60) as session:
        session.group(manifold)
        assert session.run("conjugate a to a^-1")[0].word is None
        theirs = manifold.fundamental_group()
        ours = session.group(theirs)
        assert session.run(f"check {ours.word(theirs.relators()[0])} = 1")[0].value


@pytest.mark.parametrize("name", ["m009(4, 1)", "m007(1, 2)", "m006(3, 1)", "m036(-3, 2)"])
def test_another_description_keeps_the_generators(name):
    holonomy = snappy.ManifoldHP(name).fundamental_group()
    assert "negatively" in snappy.Manifold(name).solution_type()
    rng = random.Random(name)
    with knap.Session() as session:
        ours = session.group(snappy.Manifold(name))
        words = ["".join(rng.choices("abAB", k=6)) for _ in range(20)]
        for word in holonomy.relators() + words:
            (answer,) = session.run(f"check {ours.word(word)} = 1")
            assert answer.value == is_identity(holonomy.SL2C(word))


def test_an_error_leaves_out_the_triangulation():
    with knap.Session() as session, pytest.raises(knap.ScriptError) as caught:
        session.group(snappy.Manifold("m007(3, 1)"))
    assert "not geometric" in str(caught.value) and "0132" not in str(caught.value)

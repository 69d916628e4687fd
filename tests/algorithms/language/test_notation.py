import contextlib
import random

import pytest

from ge_qubo import InputError
from ge_qubo.algorithms.language.named import resolve_algorithm
from ge_qubo.algorithms.language.notation import parse
from ge_qubo.algorithms.language.printing import as_tree, explain
from ge_qubo.algorithms.language.sizes import Size


def test_case_space_and_comments_do_not_matter():
    loose = "ils ( Sts(Tenure = N/10+RAND(3)),  # the search\n least-loss(gammam), )"
    assert parse(loose) == parse("ILS(STS(tenure=n/10 + rand(3)), LEAST-LOSS(GAMMAM))")


def test_the_canonical_text_writes_every_parameter():
    assert parse("LS(WI)").text == "LS(WI(k=2))"
    assert parse("if(N<1e3, ls(bi), ls(fi))").text == "IF(n < 1000, LS(BI), LS(FI))"


@pytest.mark.parametrize(
    ("text", "canonical", "at_100"),
    [
        ("n-1", "n - 1", 99),
        ("n-(10-4)", "n - (10 - 4)", 94),
        ("(n-10)-4", "n - 10 - 4", 86),
        ("n/(2*5)", "n/(2*5)", 10),
        ("2*(n+1)", "2*(n + 1)", 202),
        ("min(20,n/4)", "min(20, n/4)", 20),
        ("n - -2.50", "n - -2.5", 102.5),
        ("-n+1e3", "0 - n + 1000", 900),
        ("n/0", "n/0", float("inf")),
    ],
)
def test_sizes_keep_their_meaning_in_print(text, canonical, at_100):
    assert str(Size(text)) == canonical
    assert Size(canonical) == Size(text)
    assert Size(text).values({"n": 100}) == at_100


def test_rand_draws_from_one_to_k():
    assert [Size("rand(3)").values({}, lambda u=u: u) for u in (0, 0.5, 0.999)] == [1, 2, 3]


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        ("ILS(STS,\n LEAST-LOS(GAMMAM))", 2, "Did you mean LEAST-LOSS?"),
        ("STS(\n\ntenur=3)", 3, "Did you mean tenure?"),
        ("ILS(BI, RANDOM(GAMMAM))", 1, "BI is an improvement, but a search belongs here"),
        ("ILS(STS)", 1, "Write ILS(search, perturbation"),
        ("RTS(\np=2)", 2, "p of RTS must be a number from 0 to 1, not 2"),
        ("RTS(p=rand(n))", 1, "must be a number"),
        ("RER(BI, STS, e=2.5)", 1, "a whole number"),
        ("STS(tenure=-1)", 1, "at least 0"),
        ("STS(tenure=1, tenure=2)", 1, "given twice"),
        ("STS(tenure=m)", 1, "tenure of STS cannot use 'm'"),
        ("STS(tenure=__import__(1))", 1, "unexpected '_'"),
        ("STS(tenure=rnd(1))", 1, "Did you mean rand?"),
        ("SA(schedule=fast)", 1, "linear or geometric"),
        ("IF(degre < 3, STS, SA)", 1, "Did you mean degree?"),
        ("LS(BI\n", 1, "ends too early"),
        ("", 1, "ends too early"),
        ("SEQ(STS, " * 70 + "STS" + ")" * 70, 1, "nest at most 64"),
        ("STS(tenure=" + "(" * 5000, 1, "nest at most 200"),
        ("STS(tenure=" + "1+" * 5000 + "1)", 1, "at most 100 operations"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_bad_text_names_its_line_and_cause(text, line, words):
    with pytest.raises(InputError) as caught:
        parse(text, "mine.alg")
    assert str(caught.value).startswith(f"mine.alg, line {line}: ")
    assert words in str(caught.value)


def test_text_at_the_nesting_limit_works():
    deepest = parse("SEQ(STS, " * 63 + "STS" + ")" * 63)
    assert parse(as_tree(deepest)) == deepest
    assert len(explain(deepest).splitlines()) > 63


def test_damaged_text_parses_back_or_raises_our_error():
    rng, survivors = random.Random(0), 0
    original = f"IF(n < 9, {resolve_algorithm('aac-r')}, {parse('SA(CLUSTER)')})"
    for _ in range(1500):
        at = rng.randrange(len(original))
        junk = rng.choice(["", "(", ")", ",", "=", "<", "-", "inf", "1e999", "n", "é", "\0", "0/0"])
        with contextlib.suppress(InputError):
            algorithm = parse(original[:at] + junk + original[at + rng.randrange(4) :])
            assert parse(algorithm.text).text == algorithm.text
            survivors += 1
    assert 0 < survivors < 1000


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_file_reads_as_editors_save_it(tmp_path, encoding):
    (tmp_path / "winner.alg").write_bytes("# Lü\r\nLS(\r\n\tBI)".encode(encoding))
    assert resolve_algorithm(str(tmp_path / "winner.alg")) == parse("LS(BI)")
    assert resolve_algorithm(tmp_path) == parse("LS(BI)")


def test_an_unknown_name_gets_a_suggestion():
    with pytest.raises(InputError, match="Did you mean d2ts"):
        resolve_algorithm("d2st")


def test_pseudocode_shows_that_the_outermost_template_has_no_end():
    lines = explain(parse("ILS(ILS(STS, RANDOM(GAMMAM), rounds=7), RANDOM(GAMMAM), rounds=3)"))
    assert "7 times" in lines
    assert "3 times" not in lines

import pytest

from ge_qubo.errors import InputError
from tests.formats.samples import optimum


@pytest.mark.parametrize(
    ("content", "value", "labels"),
    [
        ("a b 1 / b c 2", 3, "abc"),
        ("a b 1 / c d 2 / c a comment, as in DIMACS", 3, "abcd"),
        ("0 1 / 1 2", 2, [0, 1, 2]),
        ("u v / v w", 2, "uvw"),
        ("a b 1,5 / b c 2", 3.5, "abc"),
        ("Roads in 2026 / a b 1 / b c 2", 3, "abc"),
        ('plant,store,km / Site A,Site B,1 / Site B,"C, D",2', 3, ["Site A", "Site B", "C, D"]),
        ("a,#1,1 / #2,a,2", 3, ["a", "#1", "#2"]),
        ("depot 1 5 / depot 2 1", 6, ["depot", "1", "2"]),
        ("source,target / a,b / source,target / b,c", 2, "abc"),
        ("id,source,target / 0,1,2 / 1,2,3 / 2,1,3 / 3,3,4", 3, [1, 2, 3, 4]),
        (",source,target,weight / 0,0,1,7 / 1,1,2,3", 10, [0, 1, 2]),
        (",0,1,2 / 0,0,1,7 / 1,1,2,3", 10, [0, 1, 2]),
        ("  source target weight / 0 0 1 7 / 1 1 2 3", 10, [0, 1, 2]),
        ("Node 1,Node 2,Weight / 0,1,7 / 1,2,3", 10, [0, 1, 2]),
        ("Node 1 Node 2 Weight / 0 1 7 / 1 2 3", 10, [0, 1, 2]),
        ("weight,i,j / 7,0,1 / 3,1,2", 10, [0, 1, 2]),
        ("weight i j / 7\t0\t1 / 3\t1\t2", 10, [0, 1, 2]),
        ("cost per edge / 0 1 7 / 1 2 3", 10, [0, 1, 2]),
        ("Source,Target,Type,Id,Weight / 0,1,Undirected,0,7 / 1,2,Undirected,1,3", 10, [0, 1, 2]),
        ("source;target;weight / 1;2;3,5 / 2;3;1,25", 4.75, [1, 2, 3]),
        ("1;2;1.200 / 2;3;0,5", 1200.5, [1, 2, 3]),
        (f"a b {2**60 + 1}", 2**60 + 1, "ab"),
    ],
)
def test_edge_lists_as_people_save_them(read, content, value, labels):
    problem = read(content, format="edges").problem
    assert (optimum(problem), list(problem.labels)) == (value, list(labels))


@pytest.mark.parametrize(
    "content", ["a a -1 / a b 3 / b b -2", "id;bias;u;v / 0;-1,0;0;0 / 1;3,0;0;1 / 2;-2,0;1;1"]
)
def test_a_qubos_entries_follow_the_same_rules(read, content):
    problem = read(content, format="coo").problem
    assert [problem.evaluate(x) for x in ([1, 0], [0, 1], [1, 1])] == [-1, -2, 0]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("0,0,1,7 / 1,1,2,3", "line 1: .*add a header that names the columns"),
        ("source,target,km,hours / 0,1,7,2", "line 1: .*name just one weight"),
        ("a,b,c,d / 0,1,7,2", "line 1: .*name them source and target"),
        ("source,target / 0,1,7", "line 2: .*name every column"),
        ("source,target,weight / a,,7", "line 2: expected `source target weight`"),
        ("a b / b c 2 / c d 3", "line 1: .*no number for a weight"),
        ("a b 1 / b c many", "line 2: the weight 'many'"),
        ("1;2;1.200 / 2;3;4", "line 1: 1.200 may be 1200"),
        ("1 2 5 / NaN 2 1 / NaN 3 1", "line 2: 'NaN'"),
    ],
)
def test_a_doubtful_list_is_refused_with_its_true_cause(read, content, message):
    with pytest.raises(InputError, match=message) as caught:
        read(content, format="edges")
    assert "--format" not in str(caught.value)

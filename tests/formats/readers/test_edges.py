def test_edges_without_weights_count_once(read):
    assert read("source,target / 1,2 / 2,3", "a.edges").problem.evaluate([0, 1, 0]) == 2

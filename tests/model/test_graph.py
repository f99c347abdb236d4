"""Low-level codes and loops."""

import numpy as np

from mrp.model.graph import graph_of, loops, low_level_codes


def graph(*edges):
    parent, child = np.array(edges).T
    return graph_of(6, parent, child)


def test_a_code_is_the_longest_way_down():
    assert low_level_codes(graph((0, 3), (0, 1), (1, 2), (2, 3), (4, 3))).tolist() == [0, 1, 2, 3, 0, 0]


def test_each_tangle_gives_one_loop():
    tangled = graph((0, 1), (1, 2), (2, 3), (3, 1), (3, 4), (5, 5))
    assert low_level_codes(tangled) is None
    assert loops(tangled) == [[1, 2, 3, 1], [5, 5]]

from dora_nb._api.facade import unwrap
from dora_nb._search.sets import positions
from tests.oracle import found, subsets


def assert_guarantee(search, oracle, ranking):
    """What the search claims now is true, and every bound in its frontier holds."""
    result, state = search.result, unwrap(search).state
    held = found(result)
    assert set(held) <= set(ranking)
    kth = result[-1].score if len(result) == state.options.k else 0.0
    best_left_out = max((oracle.score(each) for each in ranking if each not in held), default=0.0)
    assert result.certified_alpha * best_left_out <= kth + 1e-9
    assert best_left_out <= unwrap(search).snapshot().highest_bound + 1e-9
    full = ranking.index(held[-1]) if len(held) == state.options.k else len(ranking)
    missed = set(ranking[:full]) - set(held)
    assert all(len(each) > result.certified_size for each in missed)
    if search.done and state.options.strategy != "beam":
        assert result.certified_alpha >= search.alpha - 1e-9
    eligible = set(ranking) - set(held)
    for node in state.frontier.nodes():
        for added in subsets(positions(node.tail)):
            columns = tuple(oracle.inputs[i] for i in sorted((*positions(node.members), *added)))
            if columns in eligible:
                assert oracle.score(columns) <= max(node.bound, kth) + 1e-9

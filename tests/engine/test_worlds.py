"""A contradiction reaches every world that makes its assumptions, even one that is made later."""

from itertools import combinations

from small_programs import A, B, engine_of


def test_a_world_is_refused_just_when_it_includes_a_contradiction():
    engine = engine_of()
    worlds = [engine.hypothesise(A(n))[0] for n in range(4)]
    with engine.within(engine.merge(worlds[0], worlds[2])):
        engine.contradict()
    for size in (2, 3, 4):
        for some in combinations(range(4), size):
            assert (engine.merge(*(worlds[n] for n in some)) is None) == ({0, 2} <= set(some)), some


def test_nothing_lives_under_a_poisoned_world():
    engine = engine_of()
    with engine.assuming(A()):
        engine.contradict()
        (child,) = engine.hypothesise(B())
    assert not child.alive
    assert engine.collect(B()) == ()

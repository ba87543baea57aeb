"""FIND, LET, TEST, COLLECT and expressions."""

import random

import numpy as np
import pytest
from small_programs import A, B, C, H, engine_of, ran, values

from spexpert.certainty import TableSet
from spexpert.engine import AS, COLLECT, FIND, GE, LET, NOT, PARAM, TEST, Rule, deferred
from spexpert.engine import MATCH as M


def note(self, x):
    self.declare(C(x))


def noted(*conditions, **options):
    return sorted(x for (x,) in values(ran(Rule(*conditions)(note), **options), C))


@pytest.mark.parametrize(
    ("result", "answers"),
    [([1, 2], [1, 2]), ([], []), (None, []), (0, [0]), ((1, 2), [(1, 2)]), ("ab", ["ab"]), (range(2), [0, 1]),
     (np.array([1.5, 2.5]), [1.5, 2.5]), (np.float64(3), [3]), (iter([4, 5]), [4, 5])],
)  # fmt: skip
def test_find_gives_a_match_for_each_answer(result, answers):
    assert noted(FIND(M.x, lambda: result)) == answers


def test_let_binds_anything_and_tuples_unpack():
    assert noted(LET(M.x, lambda: None)) == [None]
    assert noted(FIND((M.x, M.y), lambda: [(1, 2), (4, 3)]), TEST(M.x < M.y)) == [1]
    assert noted(A(M.x), FIND(M.x, lambda: [2, 3]), facts=[A(1), A(2)]) == [2]
    assert noted(A(M.x), NOT(FIND(M.y, lambda x: [x] * x)), facts=[A(0), A(1)]) == [0]


def test_a_function_is_called_lazily_and_once():
    calls = []

    @deferred
    def measure(x, scale):
        calls.append(x)
        yield x * scale

    rules = [
        Rule(A(M.a), TEST(M.a > 1), B(), FIND(M.x, measure(M.a, scale=10)), NOT(H()), name=name)(note) for name in "pq"
    ]
    engine = ran(*rules, facts=[A(1), A(2), A(3)])
    assert calls == []
    engine.declare(B(1), B(2))
    assert calls == []
    engine.run()
    engine.retract(engine.declare(H()))
    engine.retract(A(2))
    engine.run()
    assert sorted(calls) == [2, 3]
    assert sorted(values(engine, C)) == [(20,), (30,)]


def test_results_outlive_a_reset_only_in_a_memo_of_ones_own():
    calls = []
    engine = engine_of(Rule(FIND(M.x, lambda: calls.append(1)))(note))
    for expected, memo in ((2, None), (3, {})):
        if memo is not None:
            engine.remember_in(memo)
        for _ in range(2):
            engine.reset()
            engine.run()
        assert len(calls) == expected


def test_an_array_may_be_an_argument():
    calls = []
    peak = deferred(lambda signal: calls.append(1) or float(signal.max()))
    conditions = LET(M.signal, lambda: np.arange(4)), A(), FIND(M.x, peak(M.signal))
    assert noted(*conditions, facts=[A(1), A(2)]) == [3.0]
    assert len(calls) == 1


@pytest.mark.parametrize(
    ("conditions", "wanted"),
    [
        ([A(M.x), TEST(~M.x)], [0]),
        ([A(M.x), TEST(M.x & (M.x < 2))], [1]),
        ([A(M.x), TEST((M.x > 2) | ~M.x)], [0, 3]),
        ([A(M.x & (M.x > 0) & (M.x < 3))], [1, 2]),
        ([A(M.x), TEST(np.float64(2) < M.x)], [3]),
        ([A(M.x), TEST(abs(1 - M.x) ** 2 == PARAM("four"))], [3]),
        ([A(M.x), A(M.x + 2)], [0, 1]),
        ([B(M.low), A(M.x & GE(M.low + 1))], [2, 3]),
        ([A(M.x & ~M.y), B(M.y)], [0, 2, 3]),
        ([AS.a << A(M.x), TEST(M.a[0].real == 1)], [1]),
    ],
)
def test_expressions(conditions, wanted):
    assert noted(*conditions, facts=[*map(A, range(4)), B(1)], tables=TableSet([], {"four": 4})) == wanted


@pytest.mark.parametrize("facts", [[A(1), B(1.0)], [B(1.0), A(1)]])
def test_a_variable_has_the_value_of_its_first_pattern(facts):
    assert [type(x) for x in noted(A(M.x), B(M.x), facts=facts)] == [int]
    assert [type(x) for x in noted(FIND(M.x, lambda: 1), B(M.x), facts=facts)] == [int]


def test_a_rule_may_have_many_patterns():
    conditions = [x for i in range(60) for x in (A(i, M.x, GE(0)), NOT(B(i)))]
    assert noted(*conditions, facts=[A(i, 5, 0) for i in range(60)]) == [5]


def test_collect_equals_a_scan_of_the_live_worlds_and_fires_again_only_on_a_change():
    for seed in range(20):
        chance, seen = random.Random(seed), []

        @Rule(B(M.key), COLLECT(M.xs, A(M.key, GE(1))))
        def gather(self, xs, seen=seen):
            seen.append([(found.fact, found.world, found.certainty) for found in xs])

        engine = ran(gather, facts=[B(0)])
        worlds, facts = engine.hypothesise(H(0), H(1), H(2)), []
        for _ in range(12):
            with engine.within(chance.choice(worlds)):
                if chance.random() < 0.1:
                    engine.contradict()
                elif fact := engine.declare(A(chance.randrange(2), chance.randrange(4))):
                    facts.append((fact, engine.world, certainty := chance.uniform(-0.9, 0.9)))
                    engine.adjust(fact, to=certainty, why="chance")
            engine.run()
            live = [(f, w, pytest.approx(c)) for f, w, c in facts if w.alive and f[0] == 0 and f[1] >= 1]
            assert seen[-1] == sorted(live, key=lambda row: -row[2].expected)
        assert all(earlier != later for earlier, later in zip(seen, seen[1:], strict=False))
        assert len(engine.get_worlds()) == 4


def test_collect_here_takes_what_holds_in_the_matchs_world():
    @Rule(H(M.h), COLLECT(M.xs, A(), here=True))
    def gather(self, h, xs):
        self.declare(C(h, tuple(found.fact[0] for found in xs)))

    engine = engine_of(gather, facts=[A("root"), A("hidden")])
    with engine.within(engine.hypothesise(H(0), H(1))[0]):
        engine.declare(A("own"))
        engine.retract(A("hidden"))
    engine.run()
    assert sorted(values(engine, C)) == [(0, ("root", "own")), (1, ("root", "hidden"))]
    with engine.within(engine.get_worlds()[2]):
        engine.retract(A("root"))
    engine.run()
    engine.declare(A("new"))
    engine.run()
    assert values(engine, C)[2:] == [(1, ("hidden",)), (1, ("hidden", "new")), (0, ("root", "own", "new"))]


def test_collect_is_never_stale():
    @Rule(FIND(M.n, lambda: [1, 2]), COLLECT(M.xs, A()), FIND(M.x, lambda xs: [found.fact for found in xs]))
    def take_one(self, xs, x):
        assert len(xs) == len(values(self, A))
        self.retract(x)

    assert ran(take_one, facts=map(A, range(3))).get_fired() == {"take_one": 3}


def test_collect_after_a_negation_that_comes_true_again_fires_once_for_each_change():
    engine = ran(Rule(NOT(B()), COLLECT(M.xs, A()), name="gather")(lambda self: None))
    engine.retract(engine.declare(B()))
    engine.run()
    engine.declare(A())
    engine.run()
    assert engine.get_fired() == {"gather": 3}

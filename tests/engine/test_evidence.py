import math
import random

import pytest
from small_programs import A, B, C, H, engine_of, ran

from spexpert.certainty import Table, TableSet
from spexpert.engine import (
    AS,
    BELIEF,
    COLLECT,
    CUE,
    FIND,
    GATE,
    GREATEST,
    LEAST,
    PLAIN,
    STRONG,
    WEAK,
    ContradictionError,
    Rule,
    RuleError,
)
from spexpert.engine import MATCH as M

SAME = Table("same", [(-1, -1), (1, 1)], unit="x", about="itself")
TABLES = TableSet([SAME])
WEIGHTS = {STRONG: 1.5, PLAIN: 1, WEAK: 0.5, GATE: 0}


def weighed(*cues, tables=TABLES):
    return ran(Rule(*cues, name="r")(lambda self: self.weigh(H())), tables=tables)


def odds(x, y):
    return (x + y) / (1 + x * y)


def mycin(x, y):
    if x * y < 0:
        return (x + y) / (1 - min(abs(x), abs(y)))
    return x + y - x * y if x + y > 0 else x + y + x * y


@pytest.mark.parametrize(("name", "combine"), [("odds", odds), ("mycin", mycin)])
def test_certainties_combine_by_the_textbook_formula(name, combine):
    chance = random.Random(name)
    for _ in range(30):
        x, y, z = (chance.uniform(-0.95, 0.95) for _ in range(3))
        engine = weighed(CUE("same", x), BELIEF("y", y), CUE("same", z), tables=TableSet([SAME], combine=name))
        assert engine.certainty(H()) == pytest.approx(combine(z, combine(x, y)))


def test_every_kind_of_cue_gives_its_share_and_the_shares_add_up():
    chance = random.Random(0)
    for _ in range(100):
        cues, shares, refuted = [], [], False
        for _ in range(3):
            x, strength = chance.uniform(-1.2, 1.2), chance.choice(list(WEIGHTS))
            options = {name: chance.random() < 0.3 for name in ("necessary", "sufficient", "against")}
            cues.append(CUE("same", x, strength, **options))
            says = max(-0.99, min(0.99, -x if options["against"] else x))
            refuted |= options["necessary"] and says < -0.5
            shares.append(WEIGHTS[strength] * math.atanh(max(says, 0) if options["sufficient"] else says))
        engine = weighed(*cues)
        assert [line.share for line in engine.evidence(H())] == pytest.approx(shares)
        assert engine.share(H()) == pytest.approx(sum(shares))
        assert engine.certainty(H()) == pytest.approx(-1 if refuted else math.tanh(sum(shares)))


@pytest.mark.parametrize(
    ("cue", "certainty"),
    [
        (CUE("same", None, necessary=True), 0),
        (CUE("same", math.nan), 0),
        (CUE("same", math.inf), 0.99),
        (LEAST(CUE("same", 0.2), CUE("same", 0.6), CUE("same", None)), 0.2),
        (GREATEST(CUE("same", -0.8, necessary=True), CUE("same", 0.6)), 0.6),
        (LEAST(CUE("same", -0.8, necessary=True), CUE("same", -0.9)), -1),
    ],
)
def test_missing_values_and_choices(cue, certainty):
    assert weighed(cue).certainty(H()) == pytest.approx(certainty)


def test_strengths_and_the_threshold_are_parameters():
    tables = TableSet([SAME], {"weak-weight": 2, "refute-below": -0.9})
    assert weighed(CUE("same", -0.6, WEAK, necessary=True), tables=tables).certainty(H()) == pytest.approx(
        odds(-0.6, -0.6)
    )


def test_a_certainty_belongs_to_a_world_and_merging_adds_the_evidence():
    rule = Rule(A(M.x), CUE("same", M.x), name="r")(lambda self: self.weigh(H()))
    engine = engine_of(rule, tables=TABLES, facts=[A(0.1)])
    (left, other), (right,) = engine.hypothesise(A(0.2), A(0.3)), engine.hypothesise(A(0.4))
    engine.run()
    assert engine.certainty(H()) == pytest.approx(0.1)
    assert engine.certainty(H(), other) == pytest.approx(odds(0.1, 0.3))
    assert engine.certainty(H(), engine.merge(left, right)) == pytest.approx(odds(odds(0.1, 0.2), 0.4))
    assert engine.merge(left, other) is None


def test_a_fact_that_two_worlds_share_counts_once_where_they_merge():
    engine = engine_of(Rule(A(M.x), CUE("same", M.x), name="r")(lambda self: self.weigh(H())), tables=TABLES)
    worlds = [*engine.hypothesise(B()), *engine.hypothesise(C())]
    for world in worlds:
        with engine.within(world):
            engine.declare(A(0.5))
    engine.run()
    assert [engine.certainty(H(), w) for w in (*worlds, engine.merge(*worlds))] == pytest.approx([0.5] * 3)


def test_support_is_live_and_counts_each_piece_once_through_diamonds_and_cycles():
    engine = engine_of()
    engine.support(H(), A(), B())
    engine.support(A(), C())
    engine.support(B(), C(), H())
    engine.credit(C(), 0.3, why="c")
    engine.credit(A(), 0.2, why="a")
    assert engine.share(H()) == pytest.approx(0.5)
    assert [line.about for line in engine.evidence(H())] == ["c", "a"]


def test_adjusting_is_recorded_as_a_share():
    engine = weighed(CUE("same", 0.6))
    engine.adjust(H(), by=-0.5, why="lowered")
    assert engine.certainty(H()) == pytest.approx(0.1)
    engine.adjust(H(), to=-0.3, why="set")
    assert math.tanh(sum(line.share for line in engine.evidence(H()))) == pytest.approx(-0.3)
    engine.credit(H(), 9, why="certain")
    before = engine.share(H())
    engine.adjust(H(), by=0.1, why="raised")
    assert engine.share(H()) == before


def test_refuting_poisons_an_assumption_and_hides_any_other_fact():
    rule = Rule(AS.h << H(), A(M.x), CUE("same", M.x, necessary=True), name="r")(lambda self, h: self.weigh(h))
    engine = engine_of(rule, tables=TABLES, facts=[H("plain")])
    against, in_favour = engine.hypothesise(A(-0.9), A(0.9))
    (assumed,) = engine.hypothesise(H("assumed"))
    engine.run()
    assert [engine.holds(H("plain"), world) for world in (engine.world, against, in_favour)] == [True, False, True]
    assert assumed.alive and against.alive and engine.merge(assumed, in_favour)
    assert engine.merge(assumed, against) is None
    assert [world.poisoned_by for world in engine.get_worlds() if not world.alive] == ["r"]


def test_a_contradiction_in_the_root_world_names_its_rule():
    with pytest.raises(ContradictionError, match="'absurd'"):
        ran(Rule(name="absurd")(lambda self: self.contradict()))


def test_the_trace_tells_each_firing_and_is_kept_only_on_request():
    @Rule(AS.a << A(M.x), CUE("same", M.x, necessary=True))
    def guess(self, a):
        with self.assuming(H(a[0])):
            self.weigh(H(a[0]))
            self.retract(a)

    assert ran(guess, tables=TABLES, facts=[A(0.4)]).get_trace() == []
    refuted, kept = ran(guess, tables=TABLES, facts=[A(0.4), A(-0.7)], trace=True).get_trace()
    assert (kept.rule, kept.facts, kept.declared, kept.retracted) == ("guess", (A(0.4),), [H(0.4)], [A(0.4)])
    ((hypothesis, world, before, after, (line,)),) = kept.changes
    assert (hypothesis, world.assumptions, before, after) == (H(0.4), (H(0.4),), 0, pytest.approx(0.4))
    assert (line.table, line.value, line.unit, line.about) == ("same", 0.4, "x", "itself")
    assert refuted.poisoned[0].assumptions == (H(-0.7),) and refuted.changes[0].evidence[0].refutes


def test_each_choice_is_among_its_own_cues():
    cues = [CUE("same", x) for x in (0.1, 0.7, 0.3, 0.5, -0.4)]
    engine = weighed(LEAST(*cues[:2]), cues[2], GREATEST(*cues[3:]))
    assert engine.certainty(H()) == pytest.approx(odds(odds(0.1, 0.3), 0.5))


def test_a_fitted_table_gives_the_same_certainty_under_mycins_rule():
    tables = TableSet([Table("fitted", [(0, 0), (2, 0.8)], scale="atanh")], combine="mycin")
    engine = weighed(CUE("fitted", 1), CUE("fitted", 2), tables=tables)
    assert engine.certainty(H()) == pytest.approx(mycin(0.5, 0.8))  # atanh 0.8 is twice atanh 0.5


def test_new_tables_reach_a_rule_that_has_already_weighed():
    engine = weighed(CUE("same", 0.6))
    engine.use_tables(TableSet([Table("same", [(0, -0.25)])]))
    engine.reset()
    engine.run()
    assert engine.certainty(H()) == pytest.approx(-0.25)


def test_two_findings_of_equal_weight_from_the_same_facts_both_count():
    rule = Rule(A(), FIND(M.x, lambda: [1, 2]), CUE("same", 0.5), name="r")(lambda self: self.weigh(H()))
    assert ran(rule, tables=TABLES, facts=[A()]).certainty(H()) == pytest.approx(odds(0.5, 0.5))


def test_collected_facts_keep_their_order_where_certainties_round_to_one():
    engine = engine_of(facts=[H(share) for share in (30, 50, 40)])
    for share in (30, 50, 40):
        engine.credit(H(share), share, why="sure")
    assert [(found.fact[0], found.certainty) for found in engine.collect(H())] == [(50, 1), (40, 1), (30, 1)]


@pytest.mark.parametrize(("here", "wanted"), [(True, odds(0.2, 0.6)), (False, 0.2)])
def test_only_collect_here_counts_the_evidence_of_the_matchs_world(here, wanted):
    seen = []
    rule = Rule(B(), COLLECT(M.all, H(), here=here), name="r")(lambda self, all: seen.append(all[0].certainty))
    engine = engine_of(rule, facts=[H()])
    engine.credit(H(), math.atanh(0.2), why="everywhere")
    with engine.assuming(B()):
        engine.credit(H(), math.atanh(0.6), why="given B")
    engine.run()
    assert seen == [pytest.approx(wanted)]


@pytest.mark.parametrize("share", [math.nan, math.inf])
def test_a_share_that_is_no_number_is_refused(share):
    with pytest.raises(RuleError, match="the share for 'a slip'"):
        engine_of().credit(H(), share, why="a slip")

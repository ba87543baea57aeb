import random

import pytest
from small_programs import A, B, C, H, engine_of, ran, values

from spexpert.certainty import Table, TableSet
from spexpert.engine import AS, COLLECT, CUE, EXISTS, GOAL, NOT, PROVE, Fact, Rule, RuleError, RunawayError
from spexpert.engine import MATCH as M

Edge, Path, Apart = (type(name, (Fact,), {}) for name in ("Edge", "Path", "Apart"))


def declare_path(self, a, b):
    self.declare(Path(a=a, b=b))


HEAD = PROVE(Path(a=M.a, b=M.b))
DIRECT = Rule(HEAD, Edge(a=M.a, b=M.b), name="direct")(declare_path)
RECURSIONS = {
    "right": Rule(HEAD, Edge(a=M.a, b=M.c), GOAL(Path(a=M.c, b=M.b)), name="right")(declare_path),
    "left": Rule(HEAD, GOAL(Path(a=M.a, b=M.c)), Edge(a=M.c, b=M.b), name="left")(declare_path),
    "double": Rule(HEAD, GOAL(Path(a=M.a, b=M.c)), GOAL(Path(a=M.c, b=M.b)), name="double")(declare_path),
}


def random_graph(seed):
    chance = random.Random(seed)
    return sorted({(chance.randrange(6), chance.randrange(6)) for _ in range(chance.randint(0, 9))})


def fixpoint(edges):
    paths = set(edges)
    while more := {(a, d) for a, b in paths for c, d in paths if b == c} - paths:
        paths |= more
    return paths


def edge_facts(edges):
    return [Edge(a=a, b=b) for a, b in edges]


@pytest.mark.parametrize("recursion", RECURSIONS)
def test_a_goal_gets_every_answer_of_the_fixpoint_through_cycles(recursion):
    for seed in range(25):
        edges = random_graph(seed)
        for given in ({"a": 0}, {"b": 1}, {"a": 2, "b": 2}, {}):
            engine = engine_of(DIRECT, RECURSIONS[recursion], facts=edge_facts(edges))
            answers = [(found.fact["a"], found.fact["b"]) for found in engine.prove(Path(**given))]
            wanted = [(a, b) for a, b in fixpoint(edges) if given.get("a", a) == a and given.get("b", b) == b]
            assert sorted(answers) == sorted(wanted), (seed, given)


@pytest.mark.parametrize("recursion", RECURSIONS)
def test_negated_and_collected_goals_wait_for_the_whole_proof(recursion):
    @Rule(PROVE(Apart(a=M.a)), A(M.a), A(M.b), NOT(GOAL(Path(a=M.a, b=M.b))), salience=9)
    def apart(self, a, b):
        self.declare(Apart(a=a, b=b))

    @Rule(A(M.a), COLLECT(M.others, GOAL(Apart(a=M.a))), salience=99)
    def count(self, a, others):
        self.declare(B(a, len(others)))

    @Rule(A(M.a), EXISTS(GOAL(Path(a=M.a, b=M.a))))
    def on_a_cycle(self, a):
        self.declare(C(a))

    for seed in range(25):
        edges = random_graph(seed)
        facts = [*edge_facts(edges), *map(A, range(6))]
        engine, paths = ran(DIRECT, RECURSIONS[recursion], apart, count, on_a_cycle, facts=facts), fixpoint(edges)
        assert sorted(values(engine, B)) == [(a, sum((a, b) not in paths for b in range(6))) for a in range(6)]
        assert sorted(values(engine, C)) == [(a,) for a in range(6) if (a, a) in paths]


def test_answers_hold_in_the_worlds_of_their_premises():
    for seed in range(15):
        common, *extras = (random_graph(3 * seed + i)[:4] for i in range(3))
        engine = engine_of(DIRECT, RECURSIONS["right"], facts=edge_facts(common))
        worlds = engine.hypothesise(H(0), H(1))
        for world, extra in zip(worlds, extras, strict=True):
            with engine.within(world):
                engine.declare(*edge_facts(extra))
        engine.prove(Path(a=0))
        for world, extra in zip([engine.world, *worlds], [[], *extras], strict=True):
            reached = {b for b in range(6) if engine.holds(Path(a=0, b=b), world)}
            assert reached == {b for a, b in fixpoint(common + extra) if a == 0}


def test_a_goal_rule_runs_only_on_demand_and_once_for_all_askers():
    @Rule(A(M.a), H(), GOAL(Path(a=M.a, b=M.b)))
    def ask(self, b):
        self.declare(B(b))

    engine = ran(DIRECT, ask, facts=[*edge_facts([(1, 2), (3, 4)]), A(1)])
    assert engine.get_fired() == {}
    engine.hypothesise(H(0), H(1))
    engine.run()
    assert engine.get_fired() == {"direct": 1, "ask": 2}
    assert values(engine, Path) == [(1, 2)]


def test_a_late_answer_reaches_the_rule_that_asked():
    @Rule(AS.path << GOAL(Path(a=1)))
    def ask(self, path):
        self.declare(B(path["b"]))

    engine = ran(DIRECT, ask)
    engine.declare(Edge(a=1, b=7))
    engine.run()
    assert values(engine, B) == [(7,)]


def test_one_proof_is_one_piece_of_evidence_whichever_goals_lead_to_it():
    @Rule(HEAD, Edge(a=M.a, b=M.b), CUE("t", M.b))
    def weighed(self, a, b):
        self.declare(Path(a=a, b=b))
        self.weigh(Path(a=a, b=b))

    engine = engine_of(weighed, tables=TableSet([Table("t", [(0, 0.5)])]), facts=[Edge(a=1, b=2)])
    engine.prove(Path(a=1))
    assert [found.certainty for found in engine.prove(Path(b=2))] == [pytest.approx(0.5)]


def test_a_goal_that_negates_itself_is_refused():
    paradox = Rule(HEAD, Edge(a=M.a, b=M.b), NOT(GOAL(Path(a=M.b, b=M.a))), name="paradox")(declare_path)
    with pytest.raises(RuleError, match="'paradox'.*leads back"):
        engine_of(paradox)


def test_goals_that_never_end_stop_at_the_limit():
    endless = Rule(HEAD, GOAL(Path(a=M.a + 1, b=M.b)), name="endless")(declare_path)
    engine = engine_of(endless)
    engine.max_firings = 50
    with pytest.raises(RunawayError, match="50 goals.*'endless'"):
        engine.prove(Path(a=0))


def test_a_proof_is_weighed_again_after_a_reset():
    @Rule(HEAD, Edge(a=M.a, b=M.b), CUE("t", M.b))
    def weighed(self, a, b):
        self.declare(Path(a=a, b=b))
        self.weigh(Path(a=a, b=b))

    engine = engine_of(weighed, tables=TableSet([Table("t", [(0, 0.5)])]))
    for _ in range(2):
        engine.reset()
        engine.declare(Edge(a=1, b=2))
        assert [found.certainty for found in engine.prove(Path(a=1))] == [pytest.approx(0.5)]

import pytest
from small_programs import A, B, engine_of, ran

from spexpert.certainty import Table, TableSet
from spexpert.engine import (
    AS,
    COLLECT,
    CUE,
    FIND,
    GE,
    GOAL,
    GREATEST,
    LEAST,
    NOT,
    OR,
    PARAM,
    PROVE,
    TEST,
    KnowledgeEngine,
    Rule,
    RuleError,
    RunawayError,
)
from spexpert.engine import MATCH as M

TABLES = TableSet([Table("duration", [(0, 0)])], {"gap": 1})


@pytest.mark.parametrize(
    ("clauses", "cause"),
    [
        ([A(M.y)], "the action uses the variable 'x'"),
        ([OR(A(M.x), B())], "the action uses the variable 'x'"),
        ([NOT(A(M.x))], "the action uses the variable 'x'"),
        ([A(M.x), TEST(lambda y: y)], "TEST uses the variable 'y'"),
        ([A(M.x), TEST(M.y > 1)], "TEST uses the variable 'y'"),
        ([A(M.x), TEST(GE(1))], "TEST takes"),
        ([A(M.x), M.x > 1], r"write TEST\(x > 1\)"),
        ([A(M.x, ~M.y)], "the pattern A uses the variable 'y'"),
        ([FIND(M.x, M.y + 1)], "FIND of 'x' uses the variable 'y'"),
        ([FIND("x", lambda: 1)], "expected a variable"),
        ([A(M.x), B], r"write B\(\)"),
        ([A(M.x), CUE("duration", M.y)], "cue 'duration' uses the variable 'y'"),
        ([A(M.x), CUE("duratoin", M.x)], "unknown table 'duratoin'.*is it 'duration'"),
        ([A(M.x), CUE("duration", M.x, "firm")], "strength"),
        ([A(M.x), LEAST(GREATEST(CUE("duration", 1)))], "cannot hold each other"),
        ([A(M.x), TEST(PARAM("gape") > 1)], "unknown parameter 'gape'"),
        ([A(M.x), PROVE(B())], "PROVE must be the first"),
        ([PROVE(B), A(M.x)], "PROVE takes a pattern"),
        ([GOAL(A(M.x))], "no goal rule can prove A"),
        ([COLLECT(M.x, A()), B()], "cannot follow COLLECT"),
        ([COLLECT(M.x, OR(A(), B()))], "COLLECT takes a pattern"),
        ([A(M.x), NOT(COLLECT(M.y, B()))], "inside NOT"),
        ([A(M.x)] * 81, "more than 80"),
    ],
)
def test_a_mistake_is_reported_on_loading_with_the_rules_name(clauses, cause):
    with pytest.raises(RuleError, match=f"^rule 'faulty': .*{cause}"):
        engine_of(Rule(*clauses, name="faulty")(lambda self, x: None), tables=TABLES)


def test_a_rule_without_brackets_is_reported():
    class Program(KnowledgeEngine):
        @Rule
        def bare(self):
            pass

    with pytest.raises(RuleError, match="'bare'.*brackets"):
        Program()


def test_tables_that_lack_a_name_are_refused_and_the_old_ones_stay():
    engine = engine_of(Rule(CUE("duration", 1), name="r")(lambda self: None), tables=TABLES)
    with pytest.raises(RuleError, match="'r'.*'duration'"):
        engine.use_tables(TableSet())
    assert engine.tables is TABLES and engine.parameters == {"gap": 1}


@pytest.mark.parametrize("conditions", [[A(M.x)], [A(M.x), TEST(lambda x: 1 / x)], [A(M.x), FIND(M.y, 1 / M.x)]])
def test_an_exception_keeps_its_type_and_gains_the_rules_name(conditions):
    with pytest.raises(ZeroDivisionError) as caught:
        ran(Rule(*conditions, name="divide")(lambda self, x: 1 / x), facts=[A(0)])
    assert caught.value.__notes__ == ["in rule 'divide'"]


def test_an_endless_run_stops_at_the_limit_and_names_the_rules_that_loop():
    innocent = Rule(B(), salience=1, name="innocent")(lambda self: None)
    ping = Rule(AS.a << A(0), name="ping")(lambda self, a: self.modify(a, _0=1))
    pong = Rule(AS.a << A(1), name="pong")(lambda self, a: self.modify(a, _0=0))
    engine = engine_of(innocent, ping, pong, facts=[A(0), *map(B, range(1500))])
    engine.max_firings = 3000
    with pytest.raises(RunawayError, match="3,000 firings.*rule 'ping' and 'pong' kept"):
        engine.run()
    engine.run(4000)
    assert len(engine.get_history()) == 7000


def test_a_run_that_ends_at_the_limit_is_not_endless():
    engine = engine_of(Rule(A(), name="r")(lambda self: None), facts=map(A, range(5)))
    engine.max_firings = 5
    engine.run()
    assert engine.get_fired() == {"r": 5}

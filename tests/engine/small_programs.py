"""What the engine's tests share: a few fact classes, and engines made from loose rules."""

from spexpert.engine import Fact, KnowledgeEngine

A, B, C, H = (type(name, (Fact,), {}) for name in "ABCH")


def engine_of(*rules, tables=None, facts=()):
    """An engine with these rules, reset, and with these facts declared."""
    engine = type("Program", (KnowledgeEngine,), {f"{rule.name}": rule for rule in rules})(tables)
    engine.reset()
    engine.declare(*facts)
    return engine


def ran(*rules, trace=False, **options):
    engine = engine_of(*rules, **options)
    engine.run(trace=trace)
    return engine


def values(engine, kind):
    """The values of the facts of a class, oldest first."""
    return [tuple(fact.values()) for fact in engine.facts.values() if type(fact) is kind]

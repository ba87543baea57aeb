"""Random rule programs as plain data, and their translation for any module that speaks experta's language.

A term is a number, a variable's name, ("not", term), ("in", a, b) or ("above", number).
A condition is ("is", kind, {field: term}, name or None), ("not" | "exists" | "forall", [conditions]),
("or", [[conditions], ...]), ("less", x, y) or ("find", new, x).
An action is ("declare", kind, {field: term}), ("retract", name), ("modify", name, field),
("hypothesise", [(kind, {field: term}), ...]) or ("contradict",).
"""

from typing import NamedTuple

KINDS, FIELDS, VALUES = "ABCD", "ab", range(3)


class Spec(NamedTuple):
    conditions: list
    actions: list
    salience: int


def neighbours(x):
    return [(x + step) % 3 for step in range(x)]


class Maker:
    def __init__(self, chance, forms, worlds=False):
        self.chance, self.forms, self.worlds = chance, forms, worlds
        self.count = 0

    def fresh(self):
        self.count += 1
        return f"v{self.count}"

    def fact(self, bound=()):
        return self.chance.choice(KINDS), {field: self.chance.choice([*VALUES, *bound]) for field in FIELDS}

    def pattern(self, bound, name=None, kind=None):
        chance, terms, earlier = self.chance, {}, list(bound)
        for field in chance.sample(FIELDS, chance.choice([0, 1, 1, 2, 2])):
            form = chance.choice(["value", "new", "new", "new", "old", "old", "not", "in", "above"])
            if form == "new" or (form == "old" and not bound):
                bound.append(terms.setdefault(field, self.fresh()))
            elif form == "old":
                terms[field] = chance.choice(bound)
            elif form == "not":
                terms[field] = "not", chance.choice([*VALUES, *earlier])
            elif form == "in":
                terms[field] = "in", *chance.sample(VALUES, 2)
            else:
                terms[field] = ("above", 0) if form == "above" else chance.choice(VALUES)
        return "is", kind or chance.choice(KINDS), terms, name

    def conditions(self, bound, names, depth, count):
        chance, made = self.chance, []
        for _ in range(count):
            form = chance.choice(["is"] * len(self.forms) + self.forms) if depth < 2 else "is"
            if form in ("not", "exists", "forall"):
                size = 2 if form == "forall" else chance.choice([1, 1, 2])
                made.append((form, self.conditions(list(bound), None, depth + 1, size)))
            elif form == "or":
                made.append(("or", [self.conditions(list(bound), None, depth + 1, 1) for _ in range(2)]))
            elif form == "less" and len(bound) > 1:
                made.append(("less", *chance.sample(bound, 2)))
            elif form == "find" and bound:
                made.append(("find", new := self.fresh(), chance.choice(bound)))
                bound.append(new)
            else:
                name = None if names is None or chance.random() < 0.5 else self.fresh()
                made.append(self.pattern(bound, name))
                if name:
                    names.append(name)
        return made

    def actions(self, bound, names):
        chance, made = self.chance, []
        for _ in range(chance.choice([1, 1, 2])):
            form = chance.choice(["declare", "declare", "retract", "modify"] + ["hypothesise"] * 2 * self.worlds)
            if form in ("retract", "modify") and names:
                name = names[0]
                made.append(("retract", name) if form == "retract" else ("modify", name, chance.choice(FIELDS)))
                names = []
            elif form == "hypothesise":
                made.append((form, [self.fact(bound) for _ in range(chance.choice([1, 2, 2]))]))
            else:
                made.append(("declare", *self.fact(bound)))
        return [*made, ("contradict",)] if self.worlds and chance.random() < 0.15 else made

    def rule(self):
        bound, names = [], []
        conditions = self.conditions(bound, names, 0, self.chance.randint(1, 4))
        return Spec(conditions, self.actions(bound, names), self.chance.choice([0, 0, 0, 1]))


def filled(terms, bindings):
    return {field: bindings.get(term, term) for field, term in terms.items()}


def build(api, specs):
    """An engine, its fact classes, and the list in which it logs each firing's rule and bindings."""
    kinds, log = {name: type(name, (api.Fact,), {}) for name in KINDS}, []

    def term_of(term):
        if isinstance(term, int):
            return api.L(term)
        if isinstance(term, str):
            return getattr(api.MATCH, term)
        if term[0] == "not":
            return ~term_of(term[1])
        return api.L(term[1]) | api.L(term[2]) if term[0] == "in" else api.GT(term[1])

    def condition_of(condition):
        form, *parts = condition
        if form == "is":
            pattern = kinds[parts[0]](**{field: term_of(term) for field, term in parts[1].items()})
            return getattr(api.AS, parts[2]) << pattern if parts[2] else pattern
        if form == "or":
            return api.OR(*(api.AND(*map(condition_of, option)) for option in parts[0]))
        if form == "less":
            return api.TEST(eval("lambda {0}, {1}: {0} < {1}".format(*parts)))
        if form == "find":
            return api.FIND(term_of(parts[0]), neighbours, term_of(parts[1]))
        return getattr(api, form.upper())(*map(condition_of, parts[0]))

    def rule_of(number, spec):
        def action(self, **bindings):
            log.append((number, {k: v if isinstance(v, int) else f"f{v['__factid__']}" for k, v in bindings.items()}))
            for form, *parts in spec.actions:
                if form == "declare":
                    self.declare(kinds[parts[0]](**filled(parts[1], bindings)))
                elif form == "retract":
                    self.retract(bindings[parts[0]])
                elif form == "modify":
                    self.modify(bindings[parts[0]], **{parts[1]: (bindings[parts[0]][parts[1]] + 1) % 3})
                elif form == "hypothesise":
                    self.hypothesise(*(kinds[kind](**filled(terms, bindings)) for kind, terms in parts[0]))
                elif self.world.assumptions:
                    self.contradict()

        action.__name__ = f"r{number}"
        return api.Rule(*map(condition_of, spec.conditions), salience=spec.salience)(action)

    rules = {f"r{number}": rule_of(number, spec) for number, spec in enumerate(specs)}
    return type("Program", (api.KnowledgeEngine,), rules)(), kinds, log

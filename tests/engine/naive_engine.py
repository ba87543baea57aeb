"""The language's meaning, the slow way: after every change, find every match again by trying every fact."""

from dataclasses import dataclass, field
from itertools import product

from random_programs import filled, neighbours

ROOT = frozenset()


@dataclass(eq=False)
class Item:
    number: int
    kind: str
    values: dict
    world: frozenset
    hidden: list = field(default_factory=list)

    def holds_in(self, world):
        return self.world <= world and not any(hider <= world for hider in self.hidden)


def alternatives(conditions):
    """The lists without "or" that the conditions stand for."""
    options = [[x for option in c[1] for x in alternatives(option)] if c[0] == "or" else [[c]] for c in conditions]
    return [[condition for part in parts for condition in part] for parts in product(*options)]


def fit(terms, values, bindings):
    bindings = dict(bindings)
    for name, term in terms.items():
        value = values[name]
        if isinstance(term, str):
            met = bindings.setdefault(term, value) == value
        elif isinstance(term, int):
            met = term == value
        elif term[0] == "not":
            met = bindings.get(term[1], term[1]) != value
        else:
            met = value in term[1:] if term[0] == "in" else value > term[1]
        if not met:
            return None
    return bindings


class Naive:
    def __init__(self, specs):
        self.specs = specs
        self.items, self.count, self.log = [], 0, []
        self.choices, self.nogoods = {}, []
        self.matches, self.agenda = {}, set()
        self.declare("Initial", {}, ROOT)

    def is_live(self, world):
        one_each = len({choice for choice, _ in world}) == len(world)
        return one_each and not any(nogood <= world for nogood in self.nogoods)

    def ways(self, conditions, items, bindings):
        """Each way through the positive conditions, with the negations still to judge."""
        ways = [((), (), bindings, ())]
        for form, *parts in conditions:
            if form == "is":
                ways = [
                    ((*used, item), answers, {**new, parts[2]: item} if parts[2] else new, later)
                    for used, answers, old, later in ways
                    for item in items
                    if item.kind == parts[0] and (new := fit(parts[1], item.values, old)) is not None
                ]
            elif form == "less":
                ways = [way for way in ways if way[2][parts[0]] < way[2][parts[1]]]
            elif form == "find":
                ways = [
                    (used, (*answers, i), {**old, parts[0]: answer}, later)
                    for used, answers, old, later in ways
                    for i, answer in enumerate(neighbours(old[parts[1]]))
                ]
            else:
                ways = [(*way[:3], (*way[3], (form, parts[0], way[2]))) for way in ways]
        return ways

    def solutions(self, conditions, world, bindings):
        items = [item for item in self.items if item.holds_in(world)]
        for option in alternatives(conditions):
            for _, _, new, later in self.ways(option, items, bindings):
                if all(self.judge(*negation, world) for negation in later):
                    yield new

    def judge(self, form, conditions, bindings, world):
        if form == "forall":
            cases = self.solutions(conditions[:1], world, bindings)
            return all(self.judge("exists", conditions[1:], case, world) for case in cases)
        return any(True for _ in self.solutions(conditions, world, bindings)) == (form == "exists")

    def rematch(self):
        matches = {}
        for number, spec in enumerate(self.specs):
            for branch, option in enumerate(alternatives(spec.conditions)):
                option = option if option[0][0] == "is" else [("is", "Initial", {}, None), *option]
                for used, answers, bindings, later in self.ways(option, self.items, {}):
                    world = ROOT.union(*(item.world for item in used))
                    holds = self.is_live(world) and all(item.holds_in(world) for item in used)
                    if holds and all(self.judge(*negation, world) for negation in later):
                        numbers = tuple(item.number for item in used)
                        recency = tuple(sorted(set(numbers), reverse=True))
                        rank = spec.salience, recency, -number, -branch, numbers, tuple(-i for i in answers)
                        matches[rank] = number, bindings, world
        self.agenda = {rank for rank in matches if rank in self.agenda or rank not in self.matches}
        self.matches = matches

    def declare(self, kind, values, world, anew=False):
        known = any((item.kind, item.values) == (kind, values) and item.holds_in(world) for item in self.items)
        if self.is_live(world) and (anew or not known):
            self.items.append(Item(self.count, kind, values, world))
            self.count += 1
            self.rematch()

    def retract(self, item, world):
        if world <= item.world:
            self.items.remove(item)
        else:
            item.hidden.append(world)
        self.rematch()

    def hypothesise(self, facts, world):
        key = world, repr(facts)
        if key not in self.choices:
            self.choices[key] = choice = len(self.choices)
            for i, (kind, values) in enumerate(facts):
                self.declare(kind, values, world | {(choice, i)}, anew=True)

    def run(self, steps):
        while self.agenda and steps and len(self.items) < 20:  # More facts take too long this way.
            steps -= 1
            self.agenda.remove(rank := max(self.agenda))
            number, bindings, world = self.matches[rank]
            self.log.append((number, {k: v if isinstance(v, int) else f"f{v.number}" for k, v in bindings.items()}))
            for action in self.specs[number].actions:
                self.act(action, bindings, world)

    def act(self, action, bindings, world):
        form, *parts = action
        if form == "declare":
            self.declare(parts[0], filled(parts[1], bindings), world)
        elif form in ("retract", "modify"):
            item = bindings[parts[0]]
            self.retract(item, world)
            if form == "modify":
                self.declare(item.kind, {**item.values, parts[1]: (item.values[parts[1]] + 1) % 3}, world)
        elif form == "hypothesise":
            self.hypothesise([(kind, filled(terms, bindings)) for kind, terms in parts[0]], world)
        elif world:
            self.nogoods.append(world)
            self.items = [item for item in self.items if self.is_live(item.world)]
            self.rematch()

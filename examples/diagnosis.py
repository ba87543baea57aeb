"""Why is the lamp dark? Goals trace the wiring, each suspect gets a world, and readings are weighed in it."""

from spexpert.certainty import Table, TableSet
from spexpert.engine import AS, COLLECT, CUE, GOAL, MATCH, PROVE, STRONG, WEAK, DefFacts, Fact, KnowledgeEngine, Rule


class Wire(Fact): ...  # source, load
class Feeds(Fact): ...  # source, load: through any number of wires
class Dark(Fact): ...  # part
class Lit(Fact): ...  # part
class Part(Fact): ...  # name, years, drop: the volts measured across it
class Broken(Fact): ...  # part
class Verdict(Fact): ...  # part, certainty


class Electrician(KnowledgeEngine):
    tables = TableSet(
        [
            Table("drop", [(0.1, -0.9), (2, 0.0), (10, 0.8)], unit="V", about="the voltage across the part"),
            Table("age", [(0, -0.4), (10, 0.6)], unit="years", about="the age of the part"),
        ]
    )

    @DefFacts()
    def car(self):
        for source, load in [("battery", "fuse"), ("fuse", "radio"), ("fuse", "switch"), ("switch", "relay")]:
            yield Wire(source=source, load=load)
        yield Wire(source="relay", load="cable")
        yield Wire(source="cable", load="lamp")
        for name, years, drop in [("switch", 9, 3.0), ("relay", 6, 8.5), ("cable", 9, 0.2)]:
            yield Part(name=name, years=years, drop=drop)

    @Rule(PROVE(Feeds(load=MATCH.load)), Wire(source=MATCH.source, load=MATCH.load))
    def feeds_directly(self, source, load):
        """A part feeds whatever it is wired to."""
        self.declare(Feeds(source=source, load=load))

    @Rule(
        PROVE(Feeds(load=MATCH.load)),
        Wire(source=MATCH.between, load=MATCH.load),
        GOAL(Feeds(source=MATCH.source, load=MATCH.between)),
    )
    def feeds_through(self, source, load):
        """It also feeds whatever that feeds."""
        self.declare(Feeds(source=source, load=load))

    @Rule(Dark(part=MATCH.part), COLLECT(MATCH.supply, GOAL(Feeds(load=MATCH.part))))
    def suspect_the_supply(self, supply):
        """One of the parts that feed a dark part is broken."""
        self.hypothesise(*(Broken(part=found.fact["source"]) for found in supply))

    @Rule(Broken(part=MATCH.part), Lit(part=MATCH.other), GOAL(Feeds(source=MATCH.part, load=MATCH.other)))
    def broken_parts_feed_nothing(self):
        """A part that feeds something which works is not broken."""
        self.contradict()

    @Rule(
        AS.fault << Broken(part=MATCH.part),
        Part(name=MATCH.part, years=MATCH.years, drop=MATCH.drop),
        CUE("drop", MATCH.drop, STRONG, necessary=True),
        CUE("age", MATCH.years, WEAK),
    )
    def weigh_the_readings(self, fault):
        """A broken part has a voltage across it, and is likely to be old."""
        self.weigh(fault)

    @Rule(COLLECT(MATCH.faults, Broken()), salience=-1)
    def blame_the_likeliest(self, faults):
        """Of the suspects that are left, the most certain is blamed."""
        if faults:
            self.declare(Verdict(part=faults[0].fact["part"], certainty=faults[0].certainty))


if __name__ == "__main__":
    engine = Electrician()
    engine.reset()
    engine.declare(Dark(part="lamp"), Lit(part="radio"))
    engine.run()
    for fault, world, certainty in engine.collect(Broken()):
        print(f"{fault['part']}: {certainty:+.2f}")
        for line in engine.evidence(fault, world):
            print(f"  {line.about} is {line.value:g} {line.unit}: {line.share:+.2f}")
    for world in engine.get_worlds():
        if not world.alive:
            print(f"{world.assumptions[0]['part']}: ruled out by {world.poisoned_by}")
    print("Replace the", engine.collect(Verdict())[0].fact["part"])

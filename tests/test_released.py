"""What was released keeps working: the public surface, and one stored file of each format.

Run this file as a script to add what is new on the surface to released/surface.txt.
"""

import importlib
import inspect
from pathlib import Path

import numpy as np
import pytest
import typer

from spexpert.certainty import TableSet
from spexpert.cli.app import app
from spexpert.engine.explanation import Trace
from spexpert.labels import Interval, read_labels
from spexpert.recognition.ngram import read_cache
from spexpert.recognition.pronunciation import Network
from spexpert.synthesis import Voice, say

RELEASED = Path(__file__).with_name("released")
SURFACE = RELEASED / "surface.txt"
PACKAGES = [
    "acoustics", "acoustics.sound", "certainty", "certainty.fitting", "cftables", "demo", "engine",
    "engine.explanation", "knowledge", "knowledge.classic", "knowledge.default", "labels", "labels.atr",
    "labels.transcript", "recognition", "recognition.pronunciation", "segmentation", "segmentation.explain",
    "synthesis", "viewer",
]  # fmt: skip


def callable_lines(name, function):
    """One line for each argument, so that a new optional one loses no line."""
    try:
        parameters = [x for x in inspect.signature(function).parameters.values() if x.name != "self"]
    except (TypeError, ValueError):
        return
    for position, x in enumerate(parameters):
        place = position if x.kind in (x.POSITIONAL_ONLY, x.POSITIONAL_OR_KEYWORD) else x.kind.name.lower()
        if not x.name.startswith("_"):
            yield f"{name}({place}: {x.name}{'' if x.default is x.empty else '=...'})"


def python_lines():
    for package in ["spexpert", *(f"spexpert.{name}" for name in PACKAGES)]:
        module = importlib.import_module(package)
        for name in module.__all__:
            value, path = getattr(module, name), f"{package}.{name}"
            yield path
            if inspect.isfunction(value) or (inspect.isclass(value) and not issubclass(value, Exception)):
                yield from callable_lines(path, value)
            for member, part in vars(value).items() if inspect.isclass(value) else ():
                if not member.startswith("_"):
                    yield f"{path}.{member}"
                    if inspect.isfunction(part) or isinstance(part, staticmethod | classmethod):
                        yield from callable_lines(f"{path}.{member}", getattr(value, member))


def command_lines(command, path):
    yield path
    yield from (f"{path} {flag}" for option in command.params for flag in option.opts if flag.startswith("-"))
    for name, inner in getattr(command, "commands", {}).items():
        yield from command_lines(inner, f"{path} {name}")


def surface():
    return {*python_lines(), *command_lines(typer.main.get_command(app), "$ spexpert")}


def test_the_surface_is_as_listed():
    listed, present = set(SURFACE.read_text().splitlines()), surface()
    assert not listed - present, "this was released, and must keep working"
    assert not present - listed, "this is new: if it is meant to be public, run python tests/test_released.py"


def test_table_set_1():
    tables = TableSet.load(RELEASED / "tables-1.cft")
    assert (tables.knowledge, dict(tables.parameters), tables.units["gap"]) == ("example", {"gap": 20}, "ms")
    assert tables.tables["length"].certainty(15) == pytest.approx(-0.35)
    fitted = tables.tables["level"]
    assert (fitted.certainty(-30), fitted.hold) == (pytest.approx(np.tanh(np.arctanh(0.8) / 2)), "rising")


def test_trace_1():
    trace = Trace.load(RELEASED / "trace-1.json")
    assert [firing["rule"] for firing in trace.firings] == ["suspect", "weigh_heat"]
    assert len(trace.worlds) == 2
    assert "heat" in trace.text()


def test_labels_1():
    assert read_labels(RELEASED / "labels-1.json") == [Interval(0, 0.1, "k", 0.5), Interval(0.1, 0.25, "a", -0.25)]


def test_voice_1():
    voice = Voice.load(RELEASED / "voice-1.voice")
    assert list(voice.names) == ["ka", "sai"]
    assert len(voice.find(["s", "a", "i"])) == 1
    samples = say("さか", voice).samples
    assert len(samples) > 3200
    assert 0.01 < np.abs(samples).max() <= 1


def test_pronunciation_network_1():
    network = Network.load(RELEASED / "pronunciations-1.npz")
    silence, a, r, w = (network.number(phoneme) for phoneme in ("sil", "a", "r", "w"))
    assert network.predict(np.array([[silence, a, r, a, silence]]))[0, : len(network.inventory)].argmax() == w


def test_binary_ngram_1():
    forward, backward = read_cache(RELEASED / "ngram-1.npz")
    assert (forward.words, forward.order, backward) == (["<s>", "</s>", "a"], 2, None)
    assert forward.trie.log_probability.tolist() == pytest.approx([-1, -0.5, -0.25, -0.125])


if __name__ == "__main__":
    known = SURFACE.read_text().splitlines() if SURFACE.exists() else []
    SURFACE.write_text("".join(f"{line}\n" for line in sorted({*known, *surface()})))

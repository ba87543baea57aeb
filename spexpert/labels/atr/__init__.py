"""The label conversion of Sagayama, ATR TR-I-0347: from ATR's two layers to one phoneme a row, indexed by frame."""

from spexpert.labels.atr.contexts import rewritten, with_contexts
from spexpert.labels.atr.conversion import Converter
from spexpert.labels.atr.stages import Entry, Event, Utterance, read_events, read_index, render_events, render_index
from spexpert.labels.atr.tables import read_rewrites

__all__ = [
    "Converter", "Entry", "Event", "Utterance", "read_events", "read_index", "read_rewrites",
    "render_events", "render_index", "rewritten", "with_contexts",
]  # fmt: skip

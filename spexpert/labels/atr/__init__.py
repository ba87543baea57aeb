"""The label conversion of Sagayama, ATR TR-I-0347: from ATR's two layers to one phoneme a row, indexed by frame."""

from spexpert.labels.atr.stages import Entry, Event, Utterance, read_events, read_index

__all__ = ["Entry", "Event", "Utterance", "read_events", "read_index"]

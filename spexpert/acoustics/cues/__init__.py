"""Cues that hold for any speaker: tracks measured against the speaker's own vowels, and what is read off them."""

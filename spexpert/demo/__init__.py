"""A small labelled utterance to try things on. CREDITS.md says where it comes from."""

from pathlib import Path

__all__ = ["AUDIO", "LABELS", "TRANSCRIPT"]

AUDIO = Path(__file__).with_name("demo.flac")
LABELS = AUDIO.with_suffix(".lab")
TRANSCRIPT = AUDIO.with_suffix(".txt")
CREDIT = 'Synthetic speech: Open JTalk with the HTS voice "Mei" (Nagoya Institute of Technology, CC BY 3.0).'

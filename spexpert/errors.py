"""The root of every error that spexpert raises on purpose."""

__all__ = ["SpexpertError"]


class SpexpertError(Exception):
    """Something the user can mend. The message is one line: file, place and cause."""

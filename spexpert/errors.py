"""The root of every error that spexpert raises on purpose."""


class SpexpertError(Exception):
    """Something the user can mend. The message is one line: file, place and cause."""

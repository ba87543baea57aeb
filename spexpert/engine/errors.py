"""What the engine raises."""

from spexpert.errors import SpexpertError


class RuleError(SpexpertError):
    """A rule is malformed. The message names it."""


class RunawayError(SpexpertError):
    """A run reached the engine's limit of firings."""


class ContradictionError(SpexpertError):
    """A rule found a contradiction that rests on no assumption, so no world is left."""

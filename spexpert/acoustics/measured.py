"""Numbers that remember which part of the spectrogram they were read from."""

from __future__ import annotations

Where = tuple[float, float, float, float]
"""Start and end in ms, lowest and highest frequency in Hz."""


class Measured(float):
    """A measurement, with the region that it describes."""

    __slots__ = ("where",)
    where: Where

    @classmethod
    def of(cls, value: float, where: Where) -> Measured:
        measured = cls(value)
        measured.where = where
        return measured


class Moment(float):
    """The time of an event in ms, with how large the event is."""

    __slots__ = ("size", "where")
    size: Measured
    where: Where

    @classmethod
    def of(cls, time: float, size: float, where: Where) -> Moment:
        moment = cls(time)
        moment.size = Measured.of(size, where)
        moment.where = where
        return moment

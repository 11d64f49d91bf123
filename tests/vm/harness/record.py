"""Reads the board's record, for checks on the raw wires. The format is in board/record.h."""

import enum
import struct
from typing import NamedTuple

HEADER = struct.Struct("<QQIBBBB")
Kind = enum.IntEnum(
    "Kind",
    "LINES OUTPUTS SPI_SELECT SPI_SEND SPI_RECEIVE SPI_DESELECT I2C_WRITE PWM MARK OVERFLOW",
    start=0,
)


class Event(NamedTuple):
    ns: int
    value: int
    kind: Kind
    device: int
    bits: int
    mode: int
    data: bytes


def pack(events):
    return b"".join(
        HEADER.pack(ns, value, len(data), *details) + data for ns, value, *details, data in events
    )


def events(out, start=None, end=None):
    """All events, or those after the mark `start` and before the mark `end`."""
    record = (out / "record").read_bytes()
    found = []
    marks = {}
    position = 0
    while position < len(record):
        ns, value, length, kind, *details = HEADER.unpack_from(record, position)
        position += HEADER.size + length
        event = Event(ns, value, Kind(kind), *details, record[position - length : position])
        assert event.kind != Kind.OVERFLOW, "the record is full: raise the board's record_mib"
        if event.kind == Kind.MARK:
            marks[event.data.decode()] = len(found)
        found.append(event)
    return found[marks[start] + 1 if start else None : marks[end] if end else None]

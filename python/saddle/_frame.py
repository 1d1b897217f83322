"""What crosses the pipes: a header, after its length in four bytes, and then raw arrays.

The header's first line is the kind, and then the name, the type and the length of each array, with tabs between.
The rest is the fields as JSON, or nothing.
"""

import functools
import json
from collections.abc import Sequence
from dataclasses import dataclass, field
from io import BufferedIOBase, RawIOBase
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Vector = NDArray[np.float64]
Arrays = dict[str, NDArray[Any]]

# A frame of up to so many bytes crosses in one system call, which is worth a copy.
SMALL = 1 << 16
_TYPES = {np.dtype(name): name for name in ("<f8", "<i4", "|u1")}


@dataclass
class Frame:
    kind: str
    fields: dict[str, Any] = field(default_factory=dict)
    arrays: Arrays = field(default_factory=dict)

    def encode(self) -> list[memoryview]:
        line = self.kind + "".join([f"\t{name}\t{_TYPES[a.dtype]}\t{a.size}" for name, a in self.arrays.items()])
        header = f"{line}\n{json.dumps(self.fields, allow_nan=False) if self.fields else ''}".encode()
        start = len(header).to_bytes(4, "little") + header
        arrays = [np.ascontiguousarray(a).data for a in self.arrays.values() if a.size]
        if sum([a.nbytes for a in arrays]) <= SMALL:
            return [memoryview(b"".join([start, *arrays]))]
        return [memoryview(start)] + [a.cast("B") for a in arrays]

    def names(self, key: str) -> list[str] | None:
        packed = self.arrays.get(key)
        return None if packed is None else packed.tobytes().decode(errors="surrogateescape").split("\0")[:-1]


def pack_names(prefix: str = "", **lists: Sequence[str] | None) -> Arrays:
    """Return each list that is given as UTF-8, with a NUL after each name."""
    texts = {key: "".join(f"{name}\0" for name in names) for key, names in lists.items() if names is not None}
    return {prefix + key: np.frombuffer(text.encode(errors="surrogateescape"), np.uint8) for key, text in texts.items()}


def write(pipe: RawIOBase, parts: list[memoryview]) -> None:
    for rest in parts:
        while rest:
            rest = rest[pipe.write(rest) :]


def read(pipe: BufferedIOBase) -> Frame:
    """Return the next frame, whose arrays share one block of memory. Its fields must not be changed."""
    kind, fields, places, size = _parse(_read_bytes(pipe, int.from_bytes(_read_bytes(pipe, 4), "little")))
    block = np.empty(size, np.uint8)
    if pipe.readinto(block.data) < size:
        raise EOFError
    return Frame(kind, fields, {name: np.ndarray(length, dtype, block, start) for name, length, dtype, start in places})


class _Header(NamedTuple):
    kind: str
    fields: dict[str, Any]
    # The name, the length, the type and the first byte of each array.
    places: list[tuple[str, int, np.dtype[Any], int]]
    size: int


@functools.lru_cache(maxsize=16)
def _parse(header: bytes) -> _Header:
    """Most replies in a run of solves have the same header."""
    line, _, fields = header.partition(b"\n")
    kind, *words = line.decode().split("\t")
    places, size = [], 0
    for name, dtype, length in zip(words[::3], map(np.dtype, words[1::3]), map(int, words[2::3]), strict=True):
        places.append((name, length, dtype, size))
        size += length * dtype.itemsize
    return _Header(kind, json.loads(fields) if fields else {}, places, size)


def _read_bytes(pipe: BufferedIOBase, count: int) -> bytes:
    if len(found := pipe.read(count)) < count:
        raise EOFError
    return found

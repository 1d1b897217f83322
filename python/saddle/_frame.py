"""What crosses the pipes: a JSON header, after its length in four bytes, and then raw arrays."""

import json
from collections.abc import Sequence
from dataclasses import dataclass, field
from io import BufferedReader, RawIOBase
from typing import Any

import numpy as np
from numpy.typing import NDArray

Vector = NDArray[np.float64]
Arrays = dict[str, NDArray[Any]]

# A frame of up to so many bytes crosses in one system call, which is worth a copy.
SMALL = 1 << 16


@dataclass
class Frame:
    kind: str
    fields: dict[str, Any] = field(default_factory=dict)
    arrays: Arrays = field(default_factory=dict)

    def encode(self) -> list[memoryview]:
        announced = [{"name": name, "type": a.dtype.str, "length": a.size} for name, a in self.arrays.items()]
        header = json.dumps({"kind": self.kind, "fields": self.fields, "arrays": announced}, allow_nan=False).encode()
        parts = [memoryview(len(header).to_bytes(4, "little") + header)]
        parts += [np.ascontiguousarray(a).data.cast("B") for a in self.arrays.values() if a.size]
        return [memoryview(b"".join(parts))] if sum(map(len, parts)) <= SMALL else parts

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


def read(pipe: BufferedReader) -> Frame:
    size = int.from_bytes(_read_bytes(pipe, 4), "little")
    header = json.loads(_read_bytes(pipe, size))
    arrays = {a["name"]: _read_array(pipe, a["type"], a["length"]) for a in header["arrays"] or []}
    return Frame(header["kind"], header.get("fields", {}), arrays)


def _read_bytes(pipe: BufferedReader, count: int) -> bytes:
    if len(found := pipe.read(count)) < count:
        raise EOFError
    return found


def _read_array(pipe: BufferedReader, dtype: str, length: int) -> NDArray[Any]:
    array = np.empty(length, dtype)
    if pipe.readinto(array.data) < array.nbytes:
        raise EOFError
    return array

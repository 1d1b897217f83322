"""What crosses the pipes: a JSON header, after its length in four bytes, and then raw arrays."""

import json
from collections.abc import Sequence
from dataclasses import dataclass, field
from io import RawIOBase
from typing import Any

import numpy as np
from numpy.typing import NDArray

Vector = NDArray[np.float64]
Arrays = dict[str, NDArray[Any]]


@dataclass
class Frame:
    kind: str
    fields: dict[str, Any] = field(default_factory=dict)
    arrays: Arrays = field(default_factory=dict)

    def encode(self) -> list[memoryview]:
        announced = [{"name": name, "type": a.dtype.str, "length": a.size} for name, a in self.arrays.items()]
        header = json.dumps({"kind": self.kind, "fields": self.fields, "arrays": announced}, allow_nan=False).encode()
        parts = [memoryview(len(header).to_bytes(4, "little") + header)]
        return parts + [np.ascontiguousarray(a).data.cast("B") for a in self.arrays.values() if a.size]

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


def read(pipe: RawIOBase) -> Frame:
    size = int(_read_array(pipe, "<u4", 1)[0])
    header = json.loads(_read_array(pipe, "|u1", size).tobytes())
    arrays = {a["name"]: _read_array(pipe, a["type"], a["length"]) for a in header["arrays"] or []}
    return Frame(header["kind"], header.get("fields", {}), arrays)


def _read_array(pipe: RawIOBase, dtype: str, length: int) -> NDArray[Any]:
    array = np.empty(length, dtype)
    rest = array.view(np.uint8).data
    while rest:
        count = pipe.readinto(rest)
        if not count:
            raise EOFError
        rest = rest[count:]
    return array

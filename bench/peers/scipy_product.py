"""Times SciPy's sparse product. See bench/compare/peer.go for the protocol."""

import sys
import time

import numpy as np
from scipy.sparse import csr_matrix


def main(path: str) -> None:
    with open(path, "rb") as file:
        rows, cols, nonzeros = np.fromfile(file, "<i8", 3)
        starts = np.fromfile(file, "<i8", rows + 1).astype(np.int32)
        columns = np.fromfile(file, "<i8", nonzeros).astype(np.int32)
        values = np.fromfile(file, "<f8", nonzeros)
        x = np.fromfile(file, "<f8", cols)
    a = csr_matrix((values, columns, starts), shape=(rows, cols))
    for line in sys.stdin:
        repeats = int(line)
        y = a @ x
        began = time.perf_counter()
        for _ in range(repeats):
            y = a @ x
        print((time.perf_counter() - began) / repeats, np.sqrt(np.sum(y * y)), flush=True)


if __name__ == "__main__":
    main(sys.argv[1])

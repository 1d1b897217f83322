"""Times one of HiGHS's methods: highs.py simplex|ipx|hipo MODEL.mps SECONDS.

It prints whether the LP was solved, the seconds, and the objective.
"""

import sys
import time
from importlib import import_module


def main(solver: str, path: str, limit: str) -> None:
    module = import_module("highspy")
    highs = module.Highs()
    highs.setOptionValue("output_flag", False)
    highs.readModel(path)
    for option, value in {"threads": 1, "solve_relaxation": True, "solver": solver, "time_limit": float(limit)}.items():
        if highs.setOptionValue(option, value) != module.HighsStatus.kOk:
            sys.exit(f"HiGHS refuses {option}={value}; hipo needs highspy[extras]")
    began = time.perf_counter()
    highs.run()
    seconds = time.perf_counter() - began
    print(highs.getModelStatus() == module.HighsModelStatus.kOptimal, seconds, highs.getInfo().objective_function_value)


if __name__ == "__main__":
    main(*sys.argv[1:])

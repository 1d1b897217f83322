"""The oldest release of each host that an adapter works with."""

import re
from types import ModuleType

OLDEST = {
    "cvxpy": "1.9",
    "linopy": "0.10",
    "pulp": "3.3.2",
    "pyomo": "6.10.1",
    "qpsolvers": "4.13",
    "sklearn": "1.9",
}


def require(host: ModuleType) -> None:
    """Raise ImportError if a host is too old. It would otherwise fail later, and say nothing of the cause."""
    name, version = host.__name__, str(getattr(host, "__version__", ""))
    if (numbers := _numbers(version)) and numbers < _numbers(OLDEST[name]):
        raise ImportError(f"saddle.{name} needs {name} {OLDEST[name]} or later, and {version} is installed")


def _numbers(version: str) -> list[int]:
    release = re.match(r"\d+(\.\d+)*", version)
    return [int(part) for part in release[0].split(".")] if release else []

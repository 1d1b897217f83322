"""What the package needs around it."""

import os
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

import saddle
from saddle import _child, _versions


def run(script, **environment):
    clean = {key: value for key, value in os.environ.items() if key != "SADDLE_EXECUTABLE"}
    return subprocess.run([sys.executable, "-c", script], env=clean | environment, capture_output=True, check=False)


def test_the_command_is_found_as_pip_target_leaves_it(tmp_path):
    shutil.copytree(Path(saddle.__file__).parent, tmp_path / "saddle")
    (tmp_path / "bin").mkdir()
    command = shutil.copy(os.environ.get("SADDLE_EXECUTABLE") or _child._installed_executable(), tmp_path / "bin")
    script = "import saddle; saddle.solve(saddle.Model([1])); print(saddle._child._idle[0]._process.args[0])"
    assert run(script, PYTHONPATH=str(tmp_path)).stdout.decode().strip() == str(command)


def test_the_oldest_hosts_are_those_that_the_extras_allow(root):
    extras = tomllib.loads((root / "pyproject.toml").read_text())["project"]["optional-dependencies"]
    assert {name: needs[0].partition(">=")[2] for name, needs in extras.items()} == _versions.OLDEST


@pytest.mark.parametrize("host", _versions.OLDEST)
def test_a_host_that_is_too_old_is_named(host):
    said = run(f"import {host}; {host}.__version__ = '0.9.12'; import saddle.{host}").stderr.decode()
    assert f"ImportError: saddle.{host} needs {host} {_versions.OLDEST[host]} or later, and 0.9.12 is" in said

"""Running a checkout's tests."""

import subprocess
import sys
from pathlib import Path

from server.commands.exit_statuses import BAD_INPUT

_CHECKOUT = Path(__file__).parents[2]


def run(pytest_arguments: list[str]) -> int:
    """Run pytest. With no arguments, test the front end too, and two files at a time."""
    if not (_CHECKOUT / "manage.py").exists():
        print("formgarden test: run python3 manage.py test in a checkout", file=sys.stderr)
        return BAD_INPUT
    commands = [["-m", "pytest", *pytest_arguments]]
    if not pytest_arguments:
        commands = [
            ["frontend/bundle.py", "test"],
            # In the order of tests/conftest.py, which begins with the slowest files.
            ["-m", "pytest", "-n", "2", "--dist", "loadfile", "--no-loadscope-reorder"],
        ]
    statuses = [subprocess.call([sys.executable, *command], cwd=_CHECKOUT) for command in commands]
    return next(filter(None, statuses), 0)

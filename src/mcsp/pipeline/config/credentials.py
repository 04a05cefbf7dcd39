"""A solver's secrets reach its job through the environment. Commands and files hold a placeholder."""

import os
import re
from collections.abc import Mapping
from typing import Any

from mcsp.errors import SettingError
from mcsp.options import is_secret

HIDDEN = "(hidden)"


def _variable(solver: str, parameter: str) -> str:
    return re.sub(r"[^A-Z0-9]", "_", f"MCSP_{solver}_{parameter}".upper())


def hide(solver: str, parameters: Mapping[str, Any]) -> dict[str, Any]:
    """The parameters with placeholders. The secrets go to this process's environment, which its jobs inherit."""
    for name, value in parameters.items():
        if is_secret(name) and value != HIDDEN:
            os.environ[_variable(solver, name)] = str(value)
    return {name: HIDDEN if is_secret(name) else value for name, value in parameters.items()}


def reveal(solver: str, parameters: Mapping[str, Any]) -> dict[str, Any]:
    """The parameters with their secrets. Raises SettingError if the environment lacks one."""
    revealed = dict(parameters)
    for name, value in parameters.items():
        if value == HIDDEN:
            variable = _variable(solver, name)
            if variable not in os.environ:
                raise SettingError(f"The value of {solver}'s {name} is hidden. Set the variable {variable} to it.")
            revealed[name] = os.environ[variable]
    return revealed

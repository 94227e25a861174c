"""Django's own commands."""

import sys
from pathlib import Path

import django
from django.core.management import execute_from_command_line, get_commands

from evolution.errors import InputError, shorten, suggestion
from server.commands.exit_statuses import BAD_INPUT
from server.installation.plugins import load_plugins


def run(arguments: list[str], own_commands: set[str], plugins: list[Path]) -> int:
    try:
        load_plugins(plugins)
        django.setup()
    except (InputError, OSError) as error:
        print(f"formgarden: {error}", file=sys.stderr)
        return BAD_INPUT
    name = arguments[0]
    known = {*own_commands, *get_commands(), "help", "version"}
    if name not in known:
        cause = f"there is no command '{shorten(name)}'{suggestion(name, known)}"
        print(f"formgarden: {cause}; see --help", file=sys.stderr)
        return BAD_INPUT

    from server.actions.accounts import disconnect_changed_users  # Needs Django to be set up.

    disconnect_changed_users()  # For `changepassword` and `shell`.
    execute_from_command_line(["formgarden", *arguments])
    return 0

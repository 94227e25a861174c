"""The `formgarden` command. Anything that is not one of our commands goes to Django.

Commands are imported only once chosen: the engine needs no Django, and each starts sooner
without the others' libraries.
"""

import argparse
import gc
import os
import sys
from contextlib import ExitStack, suppress
from importlib import import_module
from pathlib import Path
from typing import NoReturn

from evolution.errors import InputError
from evolution.garbage import collector_paused
from server.commands.exit_statuses import BAD_INPUT, INTERRUPTED
from server.commands.operating_systems import escape_unprintable_output


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(BAD_INPUT, f"{self.prog}: {message} (see --help)\n")


def _whole_number(text: str) -> int:
    """Read a flag's number as a setting's is read."""
    with suppress(ValueError):
        return int(text)
    from evolution.numerals import typed_whole_number

    try:
        return typed_whole_number(text)
    except InputError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def _add_design_options(command: argparse.ArgumentParser, written: str) -> None:
    command.add_argument(
        "--set", action="append", default=[], metavar="NAME=VALUE", help="change a setting"
    )
    command.add_argument("--json", action="store_true", help="print JSON and nothing else")
    command.add_argument("--out", type=Path, metavar="FILE", help=f"write {written}")


def _add_file_options(command: argparse.ArgumentParser) -> None:
    _add_design_options(command, "stl, 3mf, glb, obj, vox, svg, dxf, png, inp, rules, json or csv")
    command.add_argument("--cell-size", metavar="MM", help="in that file (1, or the design's own)")
    command.add_argument("--depth", metavar="MM", help="of a flat form of squares (one cell)")
    command.add_argument("--section", metavar="y=N", help="where a 3D form is cut for svg and dxf")
    command.add_argument("--smooth", action="store_true", help="round off a structure's mesh")
    command.add_argument(
        "--lines", action="store_true", help="write an imported system's lines, not its cells"
    )
    command.add_argument("--size", metavar="MM", help="a figure's longest side (150)")
    command.add_argument("--min-thickness", metavar="MM", help="of a figure's mesh (1, to print)")
    command.add_argument(
        "--voxels", metavar="N", help="along a figure's longest side, in vox (64) or csv"
    )


def _add_data_option(command: argparse.ArgumentParser) -> None:
    command.add_argument("--data-dir", type=Path, metavar="FOLDER", help="where all data is kept")


def _add_scheduler_option(command: argparse.ArgumentParser) -> None:
    command.add_argument("--scheduler", metavar="HOST:PORT", help="measure on this Dask cluster")


def _add_server_options(command: argparse.ArgumentParser) -> None:
    _add_scheduler_option(command)
    _add_data_option(command)
    command.add_argument("--threads", type=int, default=1, help="threads in a worker (default 1)")


def _add_plugin_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--plugin",
        action="append",
        default=[],
        type=Path,
        metavar="FILE.py",
        help="load the problems that this file registers; may be repeated",
    )


def _take_plugins(arguments: list[str]) -> tuple[list[Path], list[str]]:
    """Return the files of `--plugin`, wherever it stands, and the other arguments."""
    parser = _Parser(prog="formgarden", add_help=False, allow_abbrev=False)
    _add_plugin_option(parser)
    options, others = parser.parse_known_args(arguments)
    return options.plugin, others


def _parser() -> tuple[argparse.ArgumentParser, set[str]]:
    parser = _Parser(
        prog="formgarden",
        description="Grow forms by evolution.",
        epilog="Django's commands, such as check, migrate and shell, work too.",
    )
    parser.add_argument("--version", action="store_true", help="print the version")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND")

    serve = commands.add_parser("serve", help="start the web app and its workers")
    serve.add_argument("--host", default="127.0.0.1", help="the address to listen on")
    serve.add_argument("--port", type=int, help="default 8000 or the next free one; 0 for any")
    serve.add_argument("--workers", type=int, help="worker processes (default 2 to 4)")
    _add_server_options(serve)

    worker = commands.add_parser("worker", help="work on queued runs; serve starts its own")
    worker.add_argument("--workers", type=int, default=1, help="worker processes (default 1)")
    worker.add_argument("--replaces", type=int, nargs=2, help=argparse.SUPPRESS)
    worker.add_argument("--child", action="store_true", help=argparse.SUPPRESS)
    _add_server_options(worker)

    for name, summary in (
        ("backup", "save the data folder's database in one file, even while it is served"),
        ("restore", "put a backup into the data folder, and keep what was there"),
    ):
        keeping = commands.add_parser(name, help=summary)
        keeping.add_argument("file", type=Path, metavar="FILE.zip")
        _add_data_option(keeping)

    presets = commands.add_parser("presets", help="list the presets and their settings")
    presets.add_argument("--json", action="store_true", help="print JSON and nothing else")

    grow = commands.add_parser("grow", help="grow rule files into forms")
    grow.add_argument("files", nargs="+", type=Path, metavar="FILE")
    grow.add_argument("--problem", help="measure the forms as this problem, preset or brief does")
    grow.add_argument(
        "--rewrites", type=_whole_number, metavar="N", help="in place of the file's own"
    )
    grow.add_argument(
        "--input",
        dest="inputs",
        action="append",
        type=_whole_number,
        metavar="N",
        help="in place of the start line's first value; repeat it for the next ones",
    )
    grow.add_argument("--entry", metavar="NAME", help="which system of a Fractint file")
    _add_file_options(grow)

    evolve = commands.add_parser("evolve", help="run a preset or a brief, with no server")
    evolve.add_argument("preset", metavar="PRESET", help="or a brief, such as shelf.toml")
    evolve.add_argument("--seed", type=_whole_number, metavar="N", help="default: a random one")
    evolve.add_argument(
        "--threads", type=_whole_number, metavar="N", help="default 1; for a brief, one a core"
    )
    _add_scheduler_option(evolve)
    _add_file_options(evolve)

    measure = commands.add_parser("measure", help="measure a design made anywhere by a brief")
    measure.add_argument("brief", type=Path, metavar="BRIEF", help="a .toml file, or such as stool")
    measure.add_argument(
        "design",
        type=Path,
        metavar="DESIGN",
        help="x,y,z in CSV; VOX; a mesh; our JSON; or rules",
    )
    measure.add_argument("--unit", choices=("mm", "cm", "m", "in", "ft"), help="of a mesh")
    measure.add_argument("--up", choices=("y", "z"), type=str.lower, help="a mesh's upward axis")
    measure.add_argument("--entry", metavar="NAME", help="which system of a Fractint file")
    measure.add_argument(
        "--rewrites", type=_whole_number, metavar="N", help="in place of the rules' own"
    )
    measure.add_argument("--json", action="store_true", help="print JSON and nothing else")

    study = commands.add_parser("study", help="repeat a run over seeds for each value of a setting")
    study.add_argument("name", metavar="STUDY", help="a ready-made study, or a preset with --vary")
    study.add_argument("--vary", metavar="NAME=VALUE,VALUE", help="the setting and its values")
    study.add_argument(
        "--seeds", type=_whole_number, default=10, metavar="N", help="runs a value (10)"
    )
    study.add_argument(
        "--seed", type=_whole_number, default=1, metavar="N", help="the first seed (1)"
    )
    study.add_argument(
        "--jobs", type=_whole_number, default=1, metavar="N", help="runs at a time (1)"
    )
    _add_scheduler_option(study)
    _add_design_options(study, "a .svg chart or a .json file")

    subshapes = commands.add_parser("subshapes", help="cut boxes or polygons into weighted cells")
    subshapes.add_argument(
        "file", type=Path, metavar="BOXES", help="a spreadsheet, or a DXF, GeoJSON or WKT file"
    )
    subshapes.add_argument("--json", action="store_true", help="print JSON and nothing else")

    commands.add_parser("test", help="run a checkout's tests; arguments go to pytest")
    for command in commands.choices.values():
        _add_plugin_option(command)
    return parser, set(commands.choices)


def _version() -> str:
    from importlib.metadata import PackageNotFoundError, version

    try:
        return version("formgarden")
    except PackageNotFoundError:
        return "(from a checkout)"


def _load_plugins(options: argparse.Namespace) -> None:
    from server.installation.plugins import load_plugins, load_plugins_in_child

    if getattr(options, "child", False):
        load_plugins_in_child()
    else:
        load_plugins(options.plugin)


def _run_command(options: argparse.Namespace) -> None:
    with ExitStack() as background:
        if options.command in ("serve", "worker") and not getattr(options, "child", False):
            from server.commands.compilers import compiling_in_background

            background.enter_context(compiling_in_background())  # While this process starts.
        with collector_paused():  # Importing makes many objects, and next to no garbage.
            _load_plugins(options)
            command = import_module(f"server.commands.{options.command}")
            gc.freeze()  # They stay to the end, so the collector need never look at them.
        command.run(options)


def _run(arguments: list[str]) -> int:
    parser, own_commands = _parser()
    plugins, arguments = _take_plugins(arguments)
    first = arguments[0] if arguments else "--help"
    if first not in own_commands and not first.startswith("-"):
        from server.commands import django

        return django.run(arguments, own_commands, plugins)
    if first == "test":
        from server.commands import test

        return test.run(arguments[1:])
    options = parser.parse_args(arguments or ["--help"])
    if options.version:
        print("formgarden", _version())
        return 0
    if getattr(options, "data_dir", None):
        os.environ["FORMGARDEN_DATA_DIR"] = str(options.data_dir.expanduser().absolute())
    if getattr(options, "scheduler", None):
        os.environ["FORMGARDEN_SCHEDULER"] = options.scheduler

    options.plugin = [*plugins, *options.plugin]
    try:
        _run_command(options)
    except InputError as error:
        print(f"formgarden {options.command}: {error}", file=sys.stderr)
        return BAD_INPUT
    return 0


def main() -> int:
    os.environ["DJANGO_SETTINGS_MODULE"] = "server.settings"  # Not one left by another project.
    escape_unprintable_output()
    try:
        status = _run(sys.argv[1:])
        sys.stdout.flush()
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:  # Whoever was reading, such as `head`, has seen enough.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    return status

"""`run` and `check`."""

from argparse import Namespace
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from turbodesign.base.notices import Collect, repeat
from turbodesign.base.progress import Step
from turbodesign.cli.options import add_pipeline_options, output_folder, read_document
from turbodesign.cli.terminal import print_table, print_warnings, printable
from turbodesign.export import summary
from turbodesign.host.plugins import Host
from turbodesign.host.runner import run_document
from turbodesign.machine import Machine
from turbodesign.study import check_study


def register(commands: Any) -> None:
    parser = commands.add_parser("run", help="design the machine and write its files")
    add_pipeline_options(parser)
    parser.set_defaults(handler=_run)
    parser = commands.add_parser("check", help="find a pipeline's mistakes, and write nothing")
    add_pipeline_options(parser, out=False)
    parser.set_defaults(handler=_check)


def _run(options: Namespace) -> None:
    out = output_folder(options)
    result = run_document(read_document(options), Host(options.plugin), out)
    print(printable(result.name))
    for table in summary.tables(result):
        print_table(table.title, table.rows, table.header)
    print_warnings(result.warnings)
    _print_files("Files written", list(result.files))
    # They are not ours to delete, but a stale blade must not pass for this design's.
    _print_files(
        "Also in that folder, but NOT from this run",
        [*_others(out, {path.resolve() for path in (*result.files, Path(options.file))})],
    )


def _others(folder: Path, own: set[Path]) -> Iterator[Path]:
    """What else lies in a folder, and in those within it that hold files of our `own`."""
    for path in sorted(folder.iterdir()):
        if any(path.resolve() in file.parents for file in own):
            yield from _others(path, own)
        elif path.resolve() not in own and not path.name.startswith("."):
            yield path


def _check(options: Namespace) -> None:
    document, host = read_document(options), Host(options.plugin)
    limited = ""
    with Collect() as notices:
        if "study" in document.data:  # it may leave out the keys that it varies
            with Step("Checking the study"):
                verdict = f"ok, a study of {check_study(document, host)}"
        else:
            result = run_document(document, host, None, check_only=True)
            repeat(result.warnings)
            verdict = f"ok, {_headline(result.machine)}" if result.has_machine else "ok"
            limited = summary.limited_text(result.machine) if result.has_machine else ""
    print(f"{printable(options.file)}: {verdict}")
    if limited:
        print(f"Enlarged to be made: {limited}.")
    print_warnings(notices)
    options.leaves_nothing = not host.plugins


def _headline(machine: Machine) -> str:
    """Enough to show a wrong unit or a poor choice, which is no mistake to the reader of the file."""
    diameter = 2e3 * max(station.radius for row in machine.rows for station in (row.inlet, row.outlet))
    power = summary.power_text(machine.power)
    if (shaft := summary.power_text(machine.shaft_power)) != power:
        power += f" ({shaft} at the shaft)"
    return (
        f"{power} at {machine.shaft_speed_rpm:,.0f} rpm, "
        f"mean diameter up to {summary.figure_text(diameter)} mm, "
        f"tip speed {max(row.tip_speed for row in machine.rows):,.0f} m/s, "
        f"efficiency {machine.efficiency_tt:.1%} tt and {machine.efficiency_ts:.1%} ts"
    )


def _print_files(title: str, paths: list[Path]) -> None:
    if paths:
        print_table(title, [[str(path)] for path in paths])

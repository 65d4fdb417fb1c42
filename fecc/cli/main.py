"""Parse the command line. Each command imports what it needs, so that --help answers at once."""

import argparse
import sys
from collections.abc import Sequence

from fecc.cli.init import examples, init
from fecc.errors import FeccError
from fecc.messages import ERROR, marked


class _PrintVersion(argparse.Action):
    """The option --version. It alone works the version out, which in a checkout takes two calls of git."""

    def __call__(self, parser: argparse.ArgumentParser, *ignored: object, **more: object) -> None:
        from fecc.version import version

        print(f"fecc {version()}")
        parser.exit()


def _parser() -> argparse.ArgumentParser:
    about = "On extreme days, do two places or two assets trace the same daily curve?"
    parser = argparse.ArgumentParser(prog="fecc", description=about)
    parser.add_argument("--version", action=_PrintVersion, nargs=0, help="show the version, and stop")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    commands.add_parser(
        "run",
        help="run the studies of a config, and write results/",
        usage="fecc run [CONFIG] [Snakemake options]",
        description="Runs CONFIG in the current folder, on all cores. Without CONFIG it takes ./config.yaml, else "
        "the demo. Other options go to Snakemake, such as --cores 2, --dry-run, --keep-going or --profile slurm.",
    )
    starter = commands.add_parser("init", help="write a commented config.yaml to edit")
    starter.add_argument(
        "example", nargs="?", default="demo", metavar="EXAMPLE", help=f"one of {', '.join(examples())}"
    )
    starter.add_argument("--ci", action="store_true", help="also write a GitHub workflow that publishes the reports")
    inspector = commands.add_parser("inspect", help="show how files are read, and print a study for them")
    inspector.add_argument("files", nargs="+", metavar="FILE", help="a file, a folder or a glob")
    inspector.add_argument(
        "--set", action="append", default=[], metavar="KEY=VALUE", help="a study's key, as in --set timezone=UTC"
    )
    commands.add_parser("schema", help="print the config's JSON schema, for editors")
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command in `argv`, or on the command line, and return its exit status."""
    words = list(sys.argv[1:] if argv is None else argv)
    for stream in (sys.stdout, sys.stderr):
        stream.reconfigure(errors="replace", line_buffering=True)  # type: ignore[union-attr]
    try:
        if words[:1] == ["run"] and {"-h", "--help"}.isdisjoint(words):
            from fecc.cli.run import run

            return run(words[1:])
        options = _parser().parse_args(words)
        if options.command == "init":
            init(options.example, options.ci)
        elif options.command == "inspect":
            from fecc.cli.inspect import inspect

            return inspect(options.files, options.set)
        else:
            from fecc.config.loading import schema_text

            print(schema_text(), end="")
    except FeccError as error:
        sys.stderr.write(marked(ERROR, error))
        return 1
    except OSError as error:
        sys.stderr.write(marked(ERROR, f"{error.filename or 'A file'}: {error.strerror}. Check the folder's rights."))
        return 1
    except KeyboardInterrupt:
        return 130
    return 0

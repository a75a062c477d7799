"""The command line: a thin layer over the library.

Exit status 0 is done, 2 is bad input or a failure of the machine, and 3 is no design found.
"""

import gc
import io
import os
import sys
from typing import Annotated

import typer

from solardesal.cli import examples, files, plants, studies, sweep, tradeoff
from solardesal.errors import InputError, SolveError
from solardesal.release import VERSION

app = typer.Typer(help="Design solar desalination plants on a real weather year.", add_completion=False)
for module in (plants, sweep, tradeoff, studies, files, examples):
    app.add_typer(module.app)


def _print_version(asked: bool) -> None:
    if asked:
        print(f"solardesal {VERSION}")
        raise typer.Exit


@app.callback()
def _before_any_command(
    version: Annotated[
        bool, typer.Option("--version", help="Print the release and exit.", callback=_print_version, is_eager=True)
    ] = False,
) -> None:
    pass


def _drop_unwritten_output() -> None:
    """If standard output is what failed, Python would try it again on the way out, and print a traceback."""
    try:
        sys.stdout.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def main() -> None:
    # Imports and models make millions of objects that live to the end; collecting among them takes a fifth of a run.
    gc.set_threshold(1_500_000, 50, 50)
    if isinstance(sys.stdout, io.TextIOWrapper):  # a name that the terminal cannot show must not lose the result
        sys.stdout.reconfigure(errors="replace")
    try:
        app()
    except (InputError, SolveError) as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(2 if isinstance(error, InputError) else 3)
    except (OSError, MemoryError) as error:  # the machine's fault, such as a full disk, and not the program's
        cause = error if isinstance(error, OSError) else "out of memory"
        print(f"Error: the system refused ({cause}). Mend that, and run the command again.", file=sys.stderr)
        _drop_unwritten_output()
        sys.exit(2)
    except Exception as error:
        print(
            f"Error: {type(error).__name__}: {error}. This is a fault in solardesal; please report it.", file=sys.stderr
        )
        sys.exit(3)
    finally:
        gc.freeze()  # nor need they be searched on the way out

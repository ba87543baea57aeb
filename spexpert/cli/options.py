"""Options that mean the same in every command."""

from typing import Annotated

import typer

from spexpert.labels.formats import FORMATS

Knowledge = Annotated[
    str | None,
    typer.Option(
        "--knowledge",
        metavar="NAME_OR_PATH",
        help="The rules: default, classic, or a Python file or package of your own, which is run.",
    ),
]
Tables = Annotated[
    str | None,
    typer.Option(
        "--tables",
        metavar="NAME_OR_PATH",
        help="The certainty tables: a bundled set or a .cft file. Alone, they choose the rules that they name.",
    ),
]
LabelFormat = Annotated[str, typer.Option("--format", metavar="|".join(sorted(FORMATS)), help="The label format.")]
Json = Annotated[bool, typer.Option("--json", help="Print JSON.")]
Force = Annotated[bool, typer.Option("--force", help="Overwrite files that exist.")]

"""The list of commands, grouped by job."""

from typing import Annotated

import typer

from spexpert import __version__
from spexpert.cli import (
    align,
    analyze,
    atr,
    demo,
    evaluate,
    explain,
    fit,
    hmm,
    labels,
    lexicon,
    ngram,
    recognize,
    report,
    rules,
    say,
    segment,
    tables,
    trace,
    tune,
    view,
    voice,
)

app = typer.Typer(
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)

app.command(rich_help_panel="Start here")(demo.demo)
app.command(rich_help_panel="Label speech")(segment.segment)
app.command(rich_help_panel="Label speech")(align.align)
app.command(rich_help_panel="Label speech")(evaluate.evaluate)
labels.app.command()(atr.atr)
app.add_typer(labels.app, name="labels", rich_help_panel="Label speech")
app.command(rich_help_panel="Label speech")(analyze.analyze)
app.command(rich_help_panel="Look inside")(view.view)
app.command(rich_help_panel="Look inside")(explain.explain)
app.command(rich_help_panel="Look inside")(trace.trace)
app.command(rich_help_panel="Look inside")(report.report)
app.command(rich_help_panel="Look inside")(rules.rules)
app.command(rich_help_panel="Tune")(tune.tune)
app.command(rich_help_panel="Tune")(fit.fit)
app.add_typer(tables.app, name="tables", rich_help_panel="Tune")
app.add_typer(voice.app, name="voice", rich_help_panel="Speak")
app.command(rich_help_panel="Speak")(say.say)
app.command(rich_help_panel="Recognise", context_settings=recognize.CONTEXT)(recognize.recognize)
app.add_typer(hmm.app, name="hmm", rich_help_panel="Recognise")
app.command(rich_help_panel="Recognise")(ngram.ngram)
app.add_typer(lexicon.app, name="lexicon", rich_help_panel="Recognise")


def _print_version(asked: bool) -> None:
    if asked:
        print(f"spexpert {__version__}")
        raise typer.Exit


@app.callback()
def spexpert(
    version: Annotated[
        bool, typer.Option("--version", help="Print the version.", is_eager=True, callback=_print_version)
    ] = False,
) -> None:
    """Reads a spectrogram as a phonetician does, marks Japanese phonemes and says why."""

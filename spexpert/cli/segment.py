import sys
from pathlib import Path
from typing import Annotated

import typer

from spexpert.cli import console, options
from spexpert.errors import SpexpertError
from spexpert.labels.formats import format_named


def segment(
    audio: Annotated[list[Path], typer.Argument(help="Recordings, or folders of them.")],
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="Write DIR/STEM.lab for each recording.")] = None,
    format: options.LabelFormat = "lab",
    knowledge: options.Knowledge = None,
    tables: options.Tables = None,
    force: options.Force = False,
) -> None:
    """Mark the consonants of recordings, with no transcript.

    One file without --out prints a line for each segment: start, end (in seconds), label and certainty (-1 to 1).
    """
    from spexpert.segmentation import Segmenter, batch
    from spexpert.segmentation.folders import find_recordings

    format_named(format)
    recordings = find_recordings(audio)
    if out is None and len(recordings) > 1:
        raise SpexpertError(f"{len(recordings)} recordings need a folder for their labels: add --out DIR")
    segmenter = Segmenter(knowledge, tables)
    if out is None:
        ((_, text),) = batch.each(recordings, lambda recording: batch.segment_to_text(segmenter, recording, format))
        if isinstance(text, batch.Failure):
            raise typer.Exit(1)
        print(text, end="")
        return

    with console.progress("segmenting") as progress:
        failures = batch.segment_to_folder(
            segmenter, recordings, out, format=format, overwrite=force, progress=progress
        )
    written = console.counted(len(recordings) - len(failures), "label file")
    print(f"wrote {written} to {out}" + (f"; {len(failures)} failed" if failures else ""), file=sys.stderr)
    if failures:
        raise typer.Exit(1)

import logging
import sys
from pathlib import Path
from typing import Annotated

import typer

from spexpert.cli import console, options
from spexpert.errors import SpexpertError
from spexpert.files import refuse_to_overwrite

app = typer.Typer(no_args_is_help=True, help="Make acoustic models for `recognize`.")

_log = logging.getLogger(__name__)


@app.command()
@options.reads_audio
@options.reads_labels
def train(
    folders: Annotated[
        list[Path], typer.Argument(help="Recordings with phoneme labels (STEM.lab, ...) or transcripts (STEM.txt).")
    ],
    out: Annotated[Path, typer.Option(metavar="FILE", help="The model; gzipped if it ends in .gz.")] = Path("hmmdefs"),
    mixtures: Annotated[int, typer.Option(min=1, max=256, help="The most Gaussians in a state.")] = 16,
    parameters: Annotated[str, typer.Option(metavar="KIND", help="The vectors, as HTK names them.")] = "MFCC_E_D_N_Z",
    force: options.Force = False,
) -> None:
    """Train monophone mixtures, and write them as HTK's hmmdefs, which Julius reads too."""
    from spexpert.recognition import training
    from spexpert.recognition.hmm_text import render_hmmdefs
    from spexpert.recognition.storage import write_model
    from spexpert.segmentation.folders import with_labels

    if not force:
        refuse_to_overwrite(out)
    model = training.empty_model(parameters)
    for folder in folders:
        if not folder.is_dir():
            raise SpexpertError(f"{folder}: {'not a folder' if folder.exists() else 'no such folder'}")
    recordings = [recording for folder in folders for recording in with_labels(folder)[0]]
    usable = [one for one in recordings if one.labels or one.audio.with_suffix(".txt").exists()]
    if not usable:
        raise SpexpertError(f"{folders[0]}: no recording has labels (STEM.lab) or a transcript (STEM.txt) beside it")
    if len(usable) < len(recordings):
        _log.warning(
            "left out, with no labels or transcript: %s", console.counted(len(recordings) - len(usable), "file")
        )
    utterances, failures = [], 0
    with console.progress("reading") as progress:
        for done, recording in enumerate(usable, 1):
            try:
                utterances += training.read_utterances(recording.audio, recording.labels, model)
            except SpexpertError as error:
                _log.error("%s", error)
                failures += 1
            progress(done, len(usable))
    if not utterances:
        raise typer.Exit(1)
    with console.progress("training") as progress:
        training.train(utterances, model, mixtures, progress)
    write_model(out, render_hmmdefs(model), overwrite=force)
    trained_on = console.counted(len(usable) - failures, "recording") + (f"; {failures} failed" if failures else "")
    print(f"wrote {len(model.hmms)} phone models to {out}, from {trained_on}", file=sys.stderr)
    if failures:
        raise typer.Exit(1)

from __future__ import annotations

import logging
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from spexpert import __version__
from spexpert.cli import options
from spexpert.errors import SpexpertError
from spexpert.files import write_atomically
from spexpert.labels.formats import format_named, render_labels

if TYPE_CHECKING:
    from spexpert.recognition import Sentence

# Julius's options have one dash, and -h names the acoustic model, so they pass through typer untouched.
CONTEXT = {"ignore_unknown_options": True, "help_option_names": ["--help"]}

_log = logging.getLogger(__name__)


@options.reads_audio
def recognize(
    context: typer.Context,
    arguments: Annotated[
        list[str] | None,
        typer.Argument(metavar="[AUDIO]... [JULIUS'S OPTIONS]", help="Recordings or folders, and the options above."),
    ] = None,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Write a file in DIR for each recording; by default, labels.")
    ] = None,
    format: Annotated[
        str | None,
        typer.Option(metavar="FORMAT", help="julius (its lines), text (the words alone), or a label format."),
    ] = None,
    refine: Annotated[
        bool, typer.Option("--refine", help="Let the aligner's rules place the edges in the labels.")
    ] = False,
    force: options.Force = False,
) -> None:
    """Recognise continuous speech in two passes, with Julius's files and options.

    With no models named, a small bundled one writes kana.

    \b
    Models   -C JCONF  -h HMMDEFS  -hlist LIST  -v DICT  -nlr 2GRAM  -nrl REV3GRAM
             -d BINARY_NGRAM  -silhead WORD  -siltail WORD  -mapunk WORD
             -force_ccd  -no_ccd  -notypecheck
    Input    -input rawfile|mfcfile|stdin|mic  -filelist FILE  -nostrip
             -cutsilence  -lv N  -zc N  -headmargin MS  -tailmargin MS
    Weights  -lmp WEIGHT PENALTY  -lmp2 WEIGHT PENALTY  --beta WEIGHT
    Pass 1   -b STATES  -sepnum N  --factoring 1|2  -iwcd1 max|avg|best N  -1pass
             -tmix N  -gprune none|safe|heuristic|beam
    Pass 2   -b2 N  -s N  -m N  -n N  -sb SCORE  -lookuprange FRAMES
    Output   -output N  -walign  -palign  -separatescore  -quiet  -progout  -demo
    Analysis -smpFreq -fsize -fshift -preemph -fbank -ceplif -delwin -accwin
             -lofreq -hifreq -rawe -enormal -escale -silfloor -zmeanframe
             -usepower
    """
    from spexpert.acoustics.audio import Audio
    from spexpert.recognition.jconf import Configuration
    from spexpert.recognition.printing import julius_lines, outputs
    from spexpert.recognition.refining import Refiner
    from spexpert.recognition.sources import sources

    configuration = Configuration.parse(["-help"] if arguments == ["-h"] else arguments or [])
    if configuration.help or configuration.version:
        print(f"spexpert {__version__}" if configuration.version else context.get_help())
        return
    if not arguments:
        raise SpexpertError("name a recording to recognise (--help lists the options)")
    format = format or ("lab" if out or refine else "julius")
    as_labels = format not in ("julius", "text")
    suffix = format_named(format).suffix if as_labels else {"julius": ".out", "text": ".txt"}[format]
    if refine and not as_labels:
        raise SpexpertError("--refine places the edges of labels: give a label format, such as --format textgrid")
    recognizer = configuration.recognizer()
    if configuration.debug:
        print(recognizer.settings, recognizer.analysis, sep="\n", file=sys.stderr)
    aligned = as_labels or configuration.word_alignment or configuration.phone_alignment
    refiner = Refiner() if refine else None

    def show_interim(sentence: Sentence) -> None:
        print(f"\rpass1_best: {outputs(sentence)}", end="", file=sys.stderr, flush=True)

    failed = False
    for count, source in enumerate(sources(configuration, recognizer.analysis.rate)):
        if count and as_labels and not out:
            raise SpexpertError("the labels of several recordings need a folder: add --out DIR")
        try:
            options.check_outputs(out and out / (source.name + suffix), force=force)
            speech = source.read()
            result = recognizer.recognize(
                speech,
                align=aligned,
                source=source.shown,
                interim=show_interim if configuration.progress else None,
                interim_frames=configuration.progress_ms * recognizer.analysis.rate // 1000 // recognizer.analysis.hop,
            )
            if configuration.progress:
                print(file=sys.stderr)
            if as_labels:
                labels = refiner.refined(speech, result.best, source.shown) if refiner else result.best.annotation()
                text = render_labels(labels, format)
            elif format == "text":
                text = "".join(f"{sentence.text}\n" for sentence in result.sentences[: configuration.outputs])
            else:
                kind = "speechfile" if isinstance(speech, Audio) else "MFCC file"
                heading = [] if configuration.quiet else [f"input {kind}: {source.shown}"]
                text = "".join(f"{line}\n" for line in (*heading, *julius_lines(result, configuration)))
            if out:
                write_atomically(out / (source.name + suffix), text, overwrite=force)
                text = f"{source.name}\t{result.text}\n"
            print(text, end="", flush=True)
        except SpexpertError as error:
            _log.error("%s", error)
            failed = True
    if failed:
        raise typer.Exit(1)

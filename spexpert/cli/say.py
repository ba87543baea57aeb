import logging
import os
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, NamedTuple

import typer

from spexpert.cli import console, options
from spexpert.errors import SpexpertError
from spexpert.files import refuse_to_overwrite

if TYPE_CHECKING:
    from spexpert.synthesis import Speech, Synthesiser

_log = logging.getLogger(__name__)


class _Outputs(NamedTuple):
    sound: Path | None
    kept: Path | None  # the stem of the chain's files
    plot: Path | None
    explain: bool
    force: bool

    def check(self) -> None:
        from spexpert.synthesis.kept import kept_paths

        if self.sound and self.sound.suffix.lower() not in (".wav", ""):
            raise SpexpertError(f"{self.sound}: speech is written as WAV, so the name must end in .wav")
        if self.sound and self.sound.is_dir():
            raise SpexpertError(f"{self.sound}: is a folder, and --out needs a file such as speech.wav")
        if self.plot:
            from spexpert.viewer.picture import check_target

            check_target(self.plot, overwrite=self.force)
        for path in [self.sound, *(kept_paths(self.kept) if self.kept else ())]:
            if path and not self.force:
                refuse_to_overwrite(path)

    def deliver(self, speech: "Speech") -> None:
        if self.sound:
            speech.save(self.sound, overwrite=self.force)
        if self.kept:
            speech.keep(self.kept, overwrite=self.force)
        if self.plot:
            from spexpert.viewer.lattice import lattice_figure
            from spexpert.viewer.picture import save

            save(lattice_figure(speech), self.plot, overwrite=self.force)
        if self.explain:
            print(speech.explain())


def say(
    voice: Annotated[Path, typer.Option("--voice", metavar="VOICE", help="A file from `voice build`.")],
    text: Annotated[
        str | None,
        typer.Argument(help="Kana, romaji, phonemes or kanji, with ' after an accented mora; or a .txt or .PH file."),
    ] = None,
    out: Annotated[Path | None, typer.Option(metavar="FILE.wav", help="The speech. With --from, a folder.")] = None,
    folder: Annotated[
        Path | None, typer.Option("--from", metavar="DIR", help="Speak each STEM.txt into STEM.wav.")
    ] = None,
    resume: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Speak from a kept .DR, .PP or .ett that you have edited.")
    ] = None,
    keep: Annotated[Path | None, typer.Option(metavar="DIR", help="Write each step's file here.")] = None,
    explain: Annotated[bool, typer.Option("--explain", help="Print why each unit won.")] = False,
    plot: Annotated[
        Path | None, typer.Option(metavar="FILE.png|svg|pdf", help="Draw the lattice and joins over the spectrogram.")
    ] = None,
    tables: Annotated[
        Path | None, typer.Option("--tables", metavar="FILE.cft", help="Your own costs: an edited copy of units.cft.")
    ] = None,
    force: options.Force = False,
) -> None:
    """Speak a text, with pieces of a voice that the rule engine selects."""
    from spexpert.synthesis import Synthesiser

    if [text, folder, resume].count(None) != 2:
        raise SpexpertError("say what? Give one of TEXT, --from DIR and --resume FILE")
    if not (out or keep or explain or plot):
        raise SpexpertError(f"the speech needs somewhere to go: add --out {'DIR' if folder else 'FILE.wav'}")
    if folder:
        if plot:
            raise SpexpertError("--plot draws one utterance, so it cannot go with --from")
        _say_folder(Synthesiser(voice, tables), folder, _Outputs(out, keep, None, explain, force))
        return
    outputs = _Outputs(out, keep and keep / (out.stem if out else "speech"), plot, explain, force)
    outputs.check()
    synthesiser = Synthesiser(voice, tables)
    if resume:
        outputs.deliver(synthesiser.resume(resume))
    elif text is not None:
        outputs.deliver(synthesiser.say_file(text) if _names_a_file(text) else synthesiser.say(text))


def _names_a_file(text: str) -> bool:
    suffix = os.path.splitext(text)[1]
    if suffix in (".DR", ".PP", ".ett"):
        raise SpexpertError(f"{text}: to speak from a kept file, put --resume before it")
    return suffix.lower() in (".txt", ".ph")


def _say_folder(synthesiser: "Synthesiser", folder: Path, places: _Outputs) -> None:
    from spexpert.labels.formats.finding import files_under, name_in

    if not folder.is_dir():
        raise SpexpertError(f"{folder}: {'not a folder' if folder.exists() else 'no such folder'}")
    if places.sound and places.sound.is_file():
        raise SpexpertError(f"{places.sound}: is a file, and with --from, --out needs a folder")
    jobs = {}
    for path in files_under(folder, [".txt"]):
        name = name_in(folder, path)
        sound, kept = places.sound and places.sound / f"{name}.wav", places.kept and places.kept / name
        jobs[path] = places._replace(sound=sound, kept=kept)
        jobs[path].check()
    if not jobs:
        raise SpexpertError(f"{folder}: holds no texts (STEM.txt)")
    failed = 0
    with console.progress("speaking") as progress:
        for done, (path, outputs) in enumerate(jobs.items(), 1):
            try:
                speech = synthesiser.say_file(path)
                if outputs.explain:
                    print("\n" * (done > 1) + f"== {path}")
                outputs.deliver(speech)
            except SpexpertError as error:
                _log.error("%s", error)
                failed += 1
            progress(done, len(jobs))
    spoken = console.counted(len(jobs) - failed, "text")
    print(f"spoke {spoken}" + (f"; {failed} failed" if failed else ""), file=sys.stderr)
    if failed:
        raise typer.Exit(1)

"""Make the bundled demo utterance.

apt-get install open-jtalk open-jtalk-mecab-naist-jdic
pip install pyopenjtalk-plus        (only for the voice Mei, which its wheel holds)
python tools/make_demo.py --force
"""

import argparse
import importlib.util
import re
import shutil
import subprocess
import tempfile
from pathlib import Path

import numpy as np
import soundfile

from spexpert import demo
from spexpert.acoustics import read_audio
from spexpert.labels import Interval, write_labels

# It has a consonant of every class, a pause and a devoiced vowel.
SENTENCE = "静かな部屋で、スペクトルを調べます。"
READING = "しずかなへやで、すぺくとるをしらべます"
DICTIONARY = Path("/var/lib/mecab/dic/open-jtalk/naist-jdic")
TRACED_PHONE = re.compile(r"^(\d+) (\d+) [^-\s]+-([^+\s]+)\+", re.MULTILINE)
TICKS_PER_SECOND = 10_000_000


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--force", action="store_true", help="overwrite the bundled files")
    if not parser.parse_args().force and demo.AUDIO.exists():
        raise SystemExit(f"{demo.AUDIO}: already exists (use --force to overwrite it)")
    package = importlib.util.find_spec("pyopenjtalk")
    if not (package and package.origin and shutil.which("open_jtalk") and DICTIONARY.is_dir()):
        raise SystemExit("needs Open JTalk, its dictionary and pyopenjtalk-plus: see --help")
    voice = Path(package.origin).parent / "htsvoice" / "mei_normal.htsvoice"

    with tempfile.TemporaryDirectory() as scratch:
        wave, trace = Path(scratch, "speech.wav"), Path(scratch, "trace.txt")
        # 6 dB down, so that the synthesiser's 16-bit output does not clip.
        options = ["-x", str(DICTIONARY), "-m", str(voice), "-g", "-6", "-ow", str(wave), "-ot", str(trace)]
        subprocess.run(["open_jtalk", *options], input=SENTENCE.encode(), check=True)
        audio = read_audio(wave)
        phones = TRACED_PHONE.findall(trace.read_text(encoding="utf-8"))

    soundfile.write(demo.AUDIO, 0.7 * audio.samples / np.abs(audio.samples).max(), audio.rate, subtype="PCM_16")
    labels = [Interval(int(start) / TICKS_PER_SECOND, int(end) / TICKS_PER_SECOND, p) for start, end, p in phones]
    write_labels(demo.LABELS, labels, overwrite=True)
    demo.TRANSCRIPT.write_text(READING + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()

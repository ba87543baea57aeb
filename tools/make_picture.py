"""Remakes docs/demo.png, the README's picture: that of `spexpert demo`, in few enough colours to be small.

python tools/make_picture.py
"""

from pathlib import Path

from PIL import Image

from spexpert.cli.main import main

PICTURE = Path(__file__).resolve().parents[1] / "docs" / "demo.png"

if __name__ == "__main__":
    if status := main(["demo", "--save", str(PICTURE), "--force"]):
        raise SystemExit(status)
    Image.open(PICTURE).convert("RGB").quantize(256, kmeans=1).save(PICTURE, optimize=True)

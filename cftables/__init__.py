"""The bundled table sets: NAME.cft in this folder is the set called NAME."""

from pathlib import Path

__all__ = ["bundled"]

FOLDER = Path(__file__).parent


def bundled() -> dict[str, Path]:
    """The file of each bundled table set, by name."""
    return {path.stem: path for path in sorted(FOLDER.glob("*.cft"))}

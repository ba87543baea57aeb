from pathlib import Path

import pytest

SHARED = Path(__file__).resolve().parents[2] / "shared"


@pytest.fixture(scope="session")
def shared():
    """The folder of speech, specifications and reference scripts that lies beside the checkout."""
    if not (SHARED / "score.py").is_file():
        pytest.skip("needs the speech and reference scripts in ../shared")
    return SHARED

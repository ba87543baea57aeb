import shlex
from typing import TYPE_CHECKING

from spexpert.cli import console, options

if TYPE_CHECKING:
    from spexpert.segmentation.scoring import Verdict


def demo(knowledge: options.Knowledge = None, tables: options.Tables = None) -> None:
    """Segment a bundled sentence and compare with its labels."""
    from spexpert import demo as sample
    from spexpert.files import read_text
    from spexpert.labels import read_labels
    from spexpert.segmentation import compare, segment

    comparison = compare(read_labels(sample.LABELS), segment(sample.AUDIO, knowledge=knowledge, tables=tables))
    print(f"{read_text(sample.TRANSCRIPT).strip()}\n{sample.CREDIT}\n")
    print("The consonants that the rules find in the sound alone, beside those that were spoken:\n")
    heading = "start", "end", "label", "certainty", "spoken", "start", "end", "verdict"
    console.print_table([heading, *map(_row, comparison.verdicts())], ">><>>>><")
    print(
        f"\n{len(comparison.found)} of {len(comparison.references)} consonants found (edges within 50 ms), "
        f"{len(comparison.right)} right (class, and edges within 30 ms), {len(comparison.inserted)} inserted.\n"
    )
    print(f"Next, with this or a recording of your own:\n  spexpert segment {shlex.quote(str(sample.AUDIO))}")


def _row(verdict: "Verdict") -> tuple[str, ...]:
    outcome, spoken, found = verdict
    ours = (f"{found.start:.3f}", f"{found.end:.3f}", found.label, f"{found.certainty:z.2f}") if found else ("-",) * 4
    theirs = (spoken.label, f"{spoken.start:.3f}", f"{spoken.end:.3f}") if spoken else ("-",) * 3
    return *ours, *theirs, outcome

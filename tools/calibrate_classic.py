"""Supply the classic tables that the report's scan has lost, and set the rules' priors and thresholds.

    python tools/calibrate_classic.py OUT.cft [--search [PARAMETER ...]] [--tables IN.cft] [--every N] [--force]

Reads the training speech only. The printed tables are never changed. Without --search the thresholds stay as they
are, and the supplied tables and priors are fitted: that takes about two minutes. With it, each threshold (or each one
named) is first stepped up and down on a part of the speech: that takes about five minutes more.
"""

import argparse
import sys
from pathlib import Path

from calibration.lattice import OPENINGS, Example, load_example
from calibration.search import UNSEARCHED, Trial, search

from spexpert.certainty import TableSet
from spexpert.errors import SpexpertError
from spexpert.knowledge.classic import Classic

TRAIN = Path(__file__).resolve().parents[2] / "shared" / "speech" / "train"
# Set, the part of its files that is read, and their weight. The rules were written for a man's isolated words; the
# other voices keep the tables from fitting him alone.
SETS = (("words-m", 1, 1.0), ("words-f", 2, 0.7), ("sentences", 12, 0.4))
SEARCH_SETS = (("words-m", 4, 1.0), ("words-f", 10, 0.7))


def load(speech: Path, sets: tuple[tuple[str, int, float], ...], every: int) -> list[Example]:
    examples = [
        load_example(path, weight)
        for name, part, weight in sets
        for path in sorted((speech / name).glob("*.flac"))[:: part * every]
    ]
    if not examples:
        raise SpexpertError(f"{speech}: there is no training speech here")
    return examples


def calibrate(options: argparse.Namespace) -> None:
    if options.out.exists() and not options.force:
        raise SpexpertError(f"{options.out}: exists already; --force overwrites it")
    tables = TableSet.load(options.tables)
    if options.search is not None:
        names = options.search or [name for name in tables.parameters if not name.startswith(UNSEARCHED)]
        if unknown := [name for name in names if name not in tables.parameters]:
            raise SpexpertError(f"{options.tables}: there is no parameter '{unknown[0]}'")
        first = Trial(tables, load(options.speech, SEARCH_SETS, options.every), {}).changed(tables, list(OPENINGS))
        print(f"before the search: {first.figures}", file=sys.stderr)
        tables = search(first, names).tables
    final = Trial(tables, load(options.speech, SETS, options.every), {}).changed(tables, list(OPENINGS))
    final.fitted().save(options.out, overwrite=options.force)
    print(final.figures)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("out", type=Path)
    parser.add_argument("--search", nargs="*", metavar="PARAMETER")
    parser.add_argument("--tables", type=Path, default=Classic.table_file, help="the file to start from")
    parser.add_argument("--speech", type=Path, default=TRAIN, help="the folder of training sets")
    parser.add_argument("--every", type=int, default=1, metavar="N", help="read only every Nth file")
    parser.add_argument("--force", action="store_true", help="overwrite OUT")
    try:
        calibrate(parser.parse_args())
    except SpexpertError as error:
        sys.exit(str(error))

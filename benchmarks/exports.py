"""How long each format takes to write, five times each: Hornby's table, and 2,000 balls."""

from time import perf_counter

from benchmarks.measuring import report
from evolution import Design, grow
from evolution.examples import EXAMPLES
from evolution.files.exports import FORMATS
from evolution.files.exports.piece import Options

BALLS = "lattice isospatial\nstart { [ POS1 F(49) ] F }(39) POS1 F(49)"


def _seconds(design: Design, extension: str) -> float:
    started = perf_counter()
    FORMATS[extension].write(design, Options())
    return perf_counter() - started


def main() -> None:
    for design in (grow(EXAMPLES["hornby-table"].rules), grow(BALLS)):
        for extension in FORMATS:
            label = f"{len(design.cells):,} cells on {design.lattice}, {extension}"
            report(label, [_seconds(design, extension) for _ in range(5)], "s", 3)


if __name__ == "__main__":
    main()

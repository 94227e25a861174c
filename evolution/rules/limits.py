"""Everything that bounds the work of reading and growing rules."""

from dataclasses import dataclass
from typing import Literal

from evolution.numerals import counted

# Text past these is refused.
MAX_CHARACTERS = 500_000
MAX_RULES = 2_000
MAX_NAMES = 2_000
MAX_PARAMETERS = 8
MAX_NESTING = 32  # Of brackets, repeats and parentheses within one line.
MAX_OPERATORS = 100  # In one expression.

# Growth past these is revoked or rejected.
MAX_REWRITES = 1_000
MAX_COMMANDS = 1_000_000
MAX_STEPS = 1_000_000
MAX_CELLS = MAX_STEPS + 1
CALLS_PER_COMMAND = 8
MIN_CALLS = 10_000
MAX_CALLS = 3_000_000

MAX_VALUE = 1e6

# Revoking tries each number of rewrites in turn until it has done this much work, then bisects.
REVOKING_WORK = 6_000_000

Overflow = Literal["revoke", "reject", "clip"]

# Why an attempt to grow stopped.
FITS, PAST_COMMANDS, PAST_CALLS, PAST_STEPS, PAST_SITE, PAST_CELLS = range(6)


@dataclass(frozen=True)
class Limits:
    """What a form may use. `site` is the largest bounding box, in cells along x, y and z."""

    max_commands: int = MAX_COMMANDS
    site: tuple[int, int, int] | None = None
    overflow: Overflow = "revoke"
    max_cells: int = MAX_CELLS

    @property
    def max_calls(self) -> int:
        return min(max(CALLS_PER_COMMAND * self.max_commands, MIN_CALLS), MAX_CALLS)

    def describe(self, broken: int) -> str:
        """Return the end of a sentence about a form that broke one of these limits."""
        site = " × ".join(map(str, self.site or ()))
        return {
            PAST_COMMANDS: f"needs more than {counted(self.max_commands, 'command')}",
            PAST_CALLS: f"needs more than {self.max_calls:,} calls",
            PAST_STEPS: f"needs more than {MAX_STEPS:,} steps",
            PAST_SITE: f"outgrows the site of {site} cells",
            PAST_CELLS: f"has more than {counted(self.max_cells, 'cell')}",
        }[broken]

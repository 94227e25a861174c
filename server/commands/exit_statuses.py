"""What the `formgarden` command exits with when it does not succeed."""

BAD_INPUT = 2
INTERRUPTED = 130

"""Rules that would never end, each with a word that the note about it must hold."""

EXPLOSIONS = {
    "doubling": ("start F\nrewrites 1000\nF -> F F", "commands"),
    "never drawing": ("start A\nrewrites 1000\nA -> A A A", "calls"),
    "empty repeats": ("start A\nrewrites 1\nA -> { { { }(1e6) }(1e6) }(1e6)", "calls"),
    "branching": ("lattice isospatial\nstart F\nrewrites 99\nF -> F [ POS1 F ] POS5 F", "commands"),
    "long moves": ("start A\nrewrites 99\nA -> forward(1e6) up A", "steps"),
    "long skips": ("start A\nrewrites 99\nA -> skip(1e6) A", "steps"),
    "late in each attempt": ("start A\nrewrites 1000\nA -> A { L }(9000)", "commands"),
    "costly conditions": (
        "start A(1)\nrewrites 60\n" + "A(n) : n * n < 0 ->\n" * 900 + "A(n) -> A(n) A(n)",
        "calls",
    ),
    "endless rewrites": ("start A\nrewrites 1e15\nA -> F A", "at most 1,000"),
}

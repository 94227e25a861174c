"""What a user would write instead: DEAP, with a plain Python evaluator, for the tables."""

"""The rule language: text, its syntax tree, the tokens that kernels read, and growth."""

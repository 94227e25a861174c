"""What the engine offers without a run: presets, examples and growing rule text."""

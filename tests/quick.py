from evolution.problems.registry import PRESETS


def quick(preset):
    """Settings that make a preset's designs cheap, for tests that are not about their quality."""
    return dict(PRESETS[preset][0].trial_settings)

"""Measurements for docs/performance.md. Run each as `.venv/bin/python -m benchmarks.NAME`."""

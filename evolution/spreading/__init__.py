"""Spreading the measuring of one run over other processes and machines."""

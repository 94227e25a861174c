"""The processes that evolve runs: scheduling, leases, slices of work and housekeeping."""

"""What an operator sets up and looks after: the database, the disk, services, limits, backups."""

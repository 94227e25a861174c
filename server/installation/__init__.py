"""What an operator sets up and looks after: addresses, the database, the disk and backups."""

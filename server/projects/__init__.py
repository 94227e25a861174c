"""Projects, which hold a person's runs."""

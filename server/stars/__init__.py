"""Stars and notes, with which people mark the designs that they want to keep in mind."""

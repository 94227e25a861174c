"""Files in and out: downloads, spreadsheets, run files, and what people upload."""

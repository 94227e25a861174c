"""Who is asking: guests, by token or by session cookie."""

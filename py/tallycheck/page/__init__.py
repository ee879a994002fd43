"""What only the page calls: what the clerk types, and what the screen shows."""

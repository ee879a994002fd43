"""The page's side of one open audit: what the clerk types, and what the screen shows."""

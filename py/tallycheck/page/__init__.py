"""What the clerk types and what the screen shows. `sheets` does the same through files."""

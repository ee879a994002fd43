"""Re-checks of Tallycheck's own records."""

"""Re-checks of lists drawn with Stark's page."""

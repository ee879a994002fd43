"""Re-checks of Arlo's audit reports."""

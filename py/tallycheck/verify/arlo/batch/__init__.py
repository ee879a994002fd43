"""Re-checks of Arlo's batch-comparison audits, under Arlo's conventions."""

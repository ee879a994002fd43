"""Re-checks of a published audit, which trust none of its conclusions."""

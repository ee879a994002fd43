"""The two samplers, and the way from a ballot's number to its box."""

"""From the bytes that election offices save to manifests, results, tally sheets and reports."""

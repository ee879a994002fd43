"""Ballot manifests."""

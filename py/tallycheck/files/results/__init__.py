"""Reported results."""

"""Ties the voting system's files to the manifests, before the seed exists."""

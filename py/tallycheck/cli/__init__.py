"""The command line: parsing and printing."""

from .arguments import main

__all__ = ["main"]

"""What the command line and the page both ask for: typed values in, JSON-ready results out."""

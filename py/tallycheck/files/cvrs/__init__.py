"""Cast vote records, streamed. Begin at `reader`."""

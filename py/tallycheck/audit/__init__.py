"""An audit is its set-up and an append-only list of events; its state follows from those alone."""

"""Does this evidence confirm this claim? One package for each kind of evidence."""

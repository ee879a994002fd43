"""What each kind of event does. A handler refuses before it changes anything."""

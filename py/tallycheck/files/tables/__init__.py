"""From bytes to rows of text, whatever the rows mean."""

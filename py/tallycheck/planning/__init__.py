"""How many draws to make next, and how many to expect."""

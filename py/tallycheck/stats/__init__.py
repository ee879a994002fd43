"""Numbers in, numbers out. A sample has `won` votes for the winner and `lost` for the loser."""

"""The paper. A sample has `won` ballots for a claim and `lost` against it."""

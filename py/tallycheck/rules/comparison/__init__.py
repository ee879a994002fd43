"""The paper's idea carried to comparison audits: a prior over bets, a ratio and a table."""

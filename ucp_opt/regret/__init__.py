"""The search for minimax regret, and comparisons of actions."""

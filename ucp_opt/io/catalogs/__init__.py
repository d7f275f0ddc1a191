"""Tables in which each row is an action."""

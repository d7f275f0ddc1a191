"""The mathematics as literal Pyomo models, written for reading. They are not installed."""

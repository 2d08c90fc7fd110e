"""The same problems, solved with other tools."""

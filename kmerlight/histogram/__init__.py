"""The abundance histogram and its files."""

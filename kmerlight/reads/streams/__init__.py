"""Bytes from files and pipes, compressed or not."""

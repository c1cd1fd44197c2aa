"""Whether a sample can go on, by the lab's own limits."""

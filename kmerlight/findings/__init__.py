"""What was noticed, as data; and the status and the words that follow from a list of it."""

"""Three ways to feed the same counters."""

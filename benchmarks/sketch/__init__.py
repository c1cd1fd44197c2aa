"""The sketch's speed, memory and accuracy, beside ntCard and KMC. docs/benchmarks.md gives the method."""

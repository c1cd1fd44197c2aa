"""The choice of k, held against assemblers."""

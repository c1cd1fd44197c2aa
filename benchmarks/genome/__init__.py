"""The accuracy of genome profiles and of the choice of k. docs/accuracy.md has the current figures."""

"""The one simulator of reads and the one of spectra, for tests, benchmarks, the demo and the manual."""

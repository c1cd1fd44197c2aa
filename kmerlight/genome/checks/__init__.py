"""Checks a fit and its data, and reports what it notices as findings."""

"""Samples against each other: likeness, swapped files, and the grade of an assembly."""

"""A student's answer, or worked lines, against a derivation."""

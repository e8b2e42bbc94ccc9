"""From text, LaTeX, files and objects to exact values. Nothing that a user types is ever executed."""

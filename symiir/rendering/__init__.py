"""One printer for formulas, and one writer for each format. Nothing here knows a method."""

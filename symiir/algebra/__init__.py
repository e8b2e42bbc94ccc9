"""Exact expressions, their certified values, and rational functions held as factors."""

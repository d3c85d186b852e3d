"""Conditions side by side: their results, their differences, and those in words."""

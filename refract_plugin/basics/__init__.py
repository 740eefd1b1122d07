"""Helpers for arrays, rows of unequal length, notes and the calendar, which every part uses."""

"""Regression on a user's columns and on the calendar (:chapter:`regression-and-calendars`).

Nothing here is public. Pass ``X`` or ``holidays`` to `lswbook.forecast`.
"""

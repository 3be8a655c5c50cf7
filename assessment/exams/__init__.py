"""Exam papers and their mark schemes, drawn from a bank of questions. See docs/exams.md."""

"""Turning a question with fixed numbers into a randomised one, by editing its Markdown."""

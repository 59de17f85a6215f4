"""A student's feedback: the words that print and the web pages share, and the printed document."""

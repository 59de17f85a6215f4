"""From the assessments' results to a mark and a grade for the course, and the exam board that signs them."""

"""The runs of a template: drawing a variant, laying it out, and following a student's values."""

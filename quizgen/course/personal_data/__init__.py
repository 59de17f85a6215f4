"""All that a course holds of one student: finding it, exporting it and erasing it."""

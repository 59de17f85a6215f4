"""All that is kept in an exam's folder, and the only code that reads or writes it."""

"""Finding templates, and importing them from a folder, a package or an exam's frozen copy."""

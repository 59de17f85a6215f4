"""Mail to the class: links, feedback and reminders, by the lecturer's own account or as drafts."""

"""The examiner's report, as blocks that both print and the web pages can show."""

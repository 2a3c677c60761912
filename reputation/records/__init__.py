"""Taking job records in, from files and reports, and taking them out again."""

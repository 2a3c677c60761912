"""File readers. Start at `lists.read_members` or `directory.read_directory`."""

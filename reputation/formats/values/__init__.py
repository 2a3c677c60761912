"""Single values as people and programs spell them. Each parser raises BadValue rather than guess."""

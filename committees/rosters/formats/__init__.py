"""Member lists: a table, a VOMS Admin export or a grid-mapfile. `lists.read_members` is the way in."""

"""Tables of any subject, however they were saved. `table.Table` is the way in."""

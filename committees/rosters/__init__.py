"""Member lists: importing a table, a VOMS Admin export or a grid-mapfile into a VO."""

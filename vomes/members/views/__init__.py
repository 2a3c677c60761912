"""The pages about accounts and members."""

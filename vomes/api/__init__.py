"""What every API route shares: tokens, errors, paging and the schema."""

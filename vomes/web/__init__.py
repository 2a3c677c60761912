"""What every page shares: access rules, lists, forms and charts."""

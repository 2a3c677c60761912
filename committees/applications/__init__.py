"""An application's way from the form to a decision."""

"""X.509 subjects in the two forms that site tools use. Free of Django. `reading` is the way in."""

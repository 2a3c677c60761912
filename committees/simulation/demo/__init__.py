"""A simulated CI to look around in. Its people and jobs are made up; its decisions are the real code's."""

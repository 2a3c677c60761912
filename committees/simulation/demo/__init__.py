"""The demo. Its people and jobs are made up, and its decisions are the real code's."""

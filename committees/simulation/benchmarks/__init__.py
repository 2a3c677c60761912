"""Speed and memory at grid scale, as ratios to floors that are measured in the same run.

`scratch` makes a throwaway installation, in which each step of `steps` runs as a process of its own.
"""

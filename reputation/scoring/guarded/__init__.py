"""The guarded method: reputation that holds against staged jobs, smears and broken sites.

`dealings` sums jobs up by pair, `witnesses` decides how far each pair's jobs can be believed, `records`
reads a rate of trouble from them, and `scale` turns that into a reputation. `assessment` runs the four.
"""

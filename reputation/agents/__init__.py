"""Site agents: `slurm.py` runs on a cluster, and the rest of this app answers it."""

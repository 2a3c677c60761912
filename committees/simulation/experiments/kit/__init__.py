"""What the experiments share: their results, figures and simulated worlds."""

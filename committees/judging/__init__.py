"""From stored reputations to verdicts, and from stored verdicts to explanations."""

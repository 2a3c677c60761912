"""What a VO's administrators set: the policy and the committee."""

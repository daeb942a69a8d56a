"""From relations to verdicts, by evaluating them at points that satisfy the earlier steps."""

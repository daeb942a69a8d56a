"""From stated equations to a plan, closed forms and numbers."""

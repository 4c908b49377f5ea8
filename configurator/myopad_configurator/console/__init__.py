"""Playing on a console: choosing it, what to buy, and how to wire it."""

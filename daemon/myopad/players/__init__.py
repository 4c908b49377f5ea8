"""A player as a whole: adding, renaming and removing one, their backup, and upgrades."""

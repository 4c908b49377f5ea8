"""Other controllers: ticking them, and finding which of their controls the player can work."""

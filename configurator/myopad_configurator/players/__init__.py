"""Choosing, naming and backing up players, from any page or the tray icon."""

"""Patterns of efforts: the gestures that pause play and open the menu."""

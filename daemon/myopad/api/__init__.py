"""What other programs import."""

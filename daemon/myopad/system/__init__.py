"""What myopad asks of the computer that it runs on: its folders, and starting programs."""

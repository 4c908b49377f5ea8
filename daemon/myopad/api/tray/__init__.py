"""What the tray app may use of the daemon, where no request will do. None of it is promised."""

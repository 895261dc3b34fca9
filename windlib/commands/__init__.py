"""What each command does. Only ``windlib.cli`` calls these."""

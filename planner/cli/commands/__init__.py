"""The commands, by subject. Each reads its flags, calls the service and has the answer printed."""

"""What each machine, vehicle and operator should do when."""

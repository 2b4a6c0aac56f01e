"""What the command line, the web app and the workers all call."""

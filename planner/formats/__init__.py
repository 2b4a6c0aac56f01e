"""Plants in and out of files."""

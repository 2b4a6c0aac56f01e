"""Looking after an installation: backups, pruning and health."""

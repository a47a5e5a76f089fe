"""What monitors have measured: compliance, trends, and whether a town needs one."""

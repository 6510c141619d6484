"""What each column is for, and tables that are long, folded or of several runs."""

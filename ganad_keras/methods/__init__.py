"""Methods that are no paper's model."""

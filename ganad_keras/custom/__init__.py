"""A user's own Keras model as a detector. Importing this package does not load Keras."""

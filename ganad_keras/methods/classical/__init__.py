"""The classical methods, one file each. No Keras."""

"""The saved files: their container, their names, and the way from each older format. No Keras."""

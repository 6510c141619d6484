"""What a lecturer gets from the lessons' own cells: a deck a week, and a quiz a lesson."""

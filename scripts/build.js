// Replaced once the command line exists.

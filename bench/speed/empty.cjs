// The floor: a Node process that starts from a file and does nothing.

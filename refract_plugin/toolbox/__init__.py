"""The declaration of each job, and the library and the command that are made from those."""

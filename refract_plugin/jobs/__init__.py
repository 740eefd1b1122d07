"""One function for each job, called by its algorithm and by the command alike."""

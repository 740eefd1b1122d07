"""The subcommands of `refract`. Each imports its job when run, so that help is quick."""

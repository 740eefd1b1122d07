"""What every part uses: arrays, notes, fields, declarations of jobs and safe writing of files."""

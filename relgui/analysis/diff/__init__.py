"""What differs between two versions of a project, and what that does to their figures."""

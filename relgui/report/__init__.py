"""What a report says, as plain data: the window and the command line set it as PDF or HTML."""

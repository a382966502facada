"""Writers of pictures and reports. They need Qt, but no display."""

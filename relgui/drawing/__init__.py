"""What layout and routing share for every kind of diagram, without Qt."""

"""One repaired unit with any laws."""

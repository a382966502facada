"""Parts whose failures stay hidden until a test finds them."""

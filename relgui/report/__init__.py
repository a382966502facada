"""Reports and other exports. Only `writers` loads Qt."""

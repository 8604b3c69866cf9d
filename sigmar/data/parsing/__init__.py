"""From the bytes of a file to a table whose columns have roles."""

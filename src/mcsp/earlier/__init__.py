"""What releases 1.0.0 and 1.1.0 stored, converted as it is read. No other package knows of them."""

"""One module per file format. `decoding` and `sniffing` are the only ways in."""

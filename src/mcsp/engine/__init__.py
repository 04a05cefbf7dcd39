"""Our own method: greedy, message-passing search and a bound from prices. See docs/method.md."""

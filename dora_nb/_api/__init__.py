"""The public classes and functions. `inside` is the one way to what they hold."""

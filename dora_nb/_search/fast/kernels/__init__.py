"""Vector kernels that screen sets. They rest on "Bounds" and "Screens" in docs/method.md."""

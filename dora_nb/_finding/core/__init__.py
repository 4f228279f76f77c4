"""The core and the related columns, which tests of contingency tables choose."""

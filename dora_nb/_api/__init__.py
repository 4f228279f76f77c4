"""The public classes and functions. `facade.unwrap` gives the object that one of them holds."""

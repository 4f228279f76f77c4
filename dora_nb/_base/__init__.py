"""What every layer uses: errors, checks of arguments, wording, progress, compiling and pools."""

"""The drivers and their effects, which the additive model gives."""

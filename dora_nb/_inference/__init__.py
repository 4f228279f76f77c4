"""Why a set scores as it does, and whether chance could have done the same."""

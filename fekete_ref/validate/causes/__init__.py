"""Why a library errs. This only diagnoses, in doubles, and changes no verdict."""

"""Floor plans: rules that split a rectangle into rows and columns of named rooms."""

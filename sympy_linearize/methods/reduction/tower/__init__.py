"""The symbols that a reduction adjoins to the field of an equation, one after another, and what is known of them."""

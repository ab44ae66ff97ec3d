def in_textbook_form(solutions):
    return solutions

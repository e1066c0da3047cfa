"""Every page of the book as an ordinary notebook, which needs no MyST extension to be read."""

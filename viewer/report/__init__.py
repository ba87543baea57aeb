"""One page of HTML, with its pictures and sound inside it."""

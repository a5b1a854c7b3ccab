"""From chapters to a book: parameters, execution, rendering and safe output."""

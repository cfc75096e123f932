"""What is to be solved: cases, their inputs, and their exact answers."""

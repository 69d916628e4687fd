"""Problems: their coefficients, their exact values, and the forms that the search needs."""

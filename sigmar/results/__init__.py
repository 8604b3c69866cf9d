"""What a fit returns: labelled estimates, their errors, and what they imply."""

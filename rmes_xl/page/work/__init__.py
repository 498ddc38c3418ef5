"""What the user has given and chosen on the page, and what comes of it."""

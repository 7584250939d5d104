"""What readers take away: each page as a plain notebook, and the wheel that runs it."""
